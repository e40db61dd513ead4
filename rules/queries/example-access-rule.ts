import { lot } from "../../src/base/dedent.js";

/** For the examples of lint rules: an access rule that allows whoever meets `condition`. */
export function ruleAllowing(condition: string): string {
  return lot`
    DEFINE RULE GuardRecipes WITH PRIORITY 200 FOR Publish TO TOPIC "recipes/#"
        IF ${condition} THEN
            ALLOW
        ELSE
            DENY`;
}
