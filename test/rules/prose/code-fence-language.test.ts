import codeFenceLanguage from "../../../rules/prose/code-fence-language.js";
import { prose } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const EXAMPLE = "```text\nDEFINE MODEL Sack\n```";

testRule(codeFenceLanguage, {
  "tags a bare fence": { ...prose("«```»\n\nDEFINE MODEL Sack\n```"), fixed: "```lot\n\nDEFINE MODEL Sack\n```" },
  "replaces only the language": {
    ...prose("- Like so:\n  «```LOT» title=a\n  DEFINE RULE Guard\n  ```"),
    fixed: "- Like so:\n  ```lot title=a\n  DEFINE RULE Guard\n  ```",
  },
  "takes other code": prose("```sql\nSELECT 1\nDEFINE MODEL Sack\n```\n```\nDEFINE ACTIONS\n```"),
  "is silent in a notebook as Markdown, and in its twin": {
    ...prose(EXAMPLE),
    files: { "docs/Main.lotnb.md": EXAMPLE },
  },
});
