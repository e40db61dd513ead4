/** Verbs that may start the name of an action. */
export const VERBS: ReadonlySet<string> = new Set(
  `abort accept accumulate ack acknowledge activate add adjust advance aggregate alert align allocate allow analyse analyze
  announce answer append apply approve archive arm assemble assess assign audit average back balance begin block bridge
  broadcast buffer build cache calc calculate calibrate call cancel capture change check choose clamp classify clean clear
  close collect combine compare complete compose compress compute configure confirm connect consume control convert cool
  copy correct count create deactivate debounce decide decode decrease decrement decrypt define delay delete deliver deny
  derive detect determine diagnose disable disarm discard disconnect discover dispatch display distribute divide dose drain
  drop echo emit empty enable encode encrypt end enforce enrich ensure escalate estimate evaluate execute expire export
  extract feed fetch fill filter find finish flag flatten flush forecast format forward gather generate get grade group
  guard halt handle hash heat hold identify import increase increment index infer ingest init initialise initialize insert
  inspect invert invoke issue join keep label latch launch limit list listen load locate lock log look lookup lower
  maintain make manage map mark mask match measure merge migrate mirror mix monitor move multiply mute normalise normalize
  notify observe open optimise optimize override pack parse pause persist pick ping plan poll populate post predict prepare
  print probe process produce propagate protect prune publish pull purge push put query queue raise rank read rebuild
  recalculate receive reconcile record recover redirect reduce refresh register regulate reject relay release reload
  remember remind remove rename render repeat replace replay reply report republish request reset resolve respond restart
  restore resume retry return rotate round route run sample sanitise sanitize save scale scan schedule score search seed
  select send set setup shift show shut signal silence simulate smooth sort split stamp start stop store stream strip
  submit subscribe subtract sum summarise summarize supervise suppress swap switch sync synchronise synchronize tag take
  tally test throttle tidy toggle total trace track transfer transform translate trigger trim tune turn unlock unpack
  unwrap update upload validate verify warn watch weigh wrap write`.split(/\s+/),
);
