import type { RuleGroup } from "../define-rule.js";
import codeFenceLanguage from "./code-fence-language.js";
import competitorMention from "./competitor-mention.js";
import lotSpelling from "./lot-spelling.js";

export const prose: RuleGroup = { title: "Prose", rules: [lotSpelling, codeFenceLanguage, competitorMention] };
