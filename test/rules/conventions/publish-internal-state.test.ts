import publishInternalState from "../../../rules/conventions/publish-internal-state.js";
import { action, definition } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(publishInternalState, {
  "keeps instead": {
    text: action('«PUBLISH TOPIC "cache/" + {id}» WITH GET TOPIC "cache/a"'),
    fixed: action('KEEP TOPIC "cache/" + {id} WITH GET TOPIC "cache/a"'),
  },
  "offers no fix beside a QoS": {
    text: action('«PUBLISH TOPIC "state/a"» WITH 1 QOS1'),
    fixed: action('PUBLISH TOPIC "state/a" WITH 1 QOS1'),
  },
  "follows the setting": {
    text: action('«PUBLISH TOPIC "work/a"» WITH 1', 'PUBLISH TOPIC "state/a" WITH 1'),
    settings: { internalNamespaces: ["work/"] },
  },
  "takes RETAIN": action('PUBLISH TOPIC "state/a" WITH 1 RETAIN'),
  "takes what only looks alike": action(
    'PUBLISH TOPIC "line1/state" WITH 1',
    'PUBLISH TOPIC "state" WITH 1',
    'PUBLISH TOPIC {root} + "/a" WITH 1',
  ),
  "takes a topic that a route may listen to": {
    text: action('PUBLISH TOPIC "state/" + {id} WITH 1'),
    files: {
      "log.lot": definition("DEFINE ROUTE Log WITH TYPE MYSQL", "ADD EVENT Save", '    WITH SOURCE_TOPIC "state/oven"'),
    },
  },
  "takes a topic that a broken action may listen to": {
    text: action('PUBLISH TOPIC "state/a" WITH 1'),
    files: { "log.lot": 'DEFINE ACTION Log\nON TOPIC "state/a"' },
  },
});
