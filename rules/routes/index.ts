import type { RuleGroup } from "../define-rule.js";
import fastPolling from "./fast-polling.js";
import invalidSql from "./invalid-sql.js";
import invalidTag from "./invalid-tag.js";
import opcuaConfig from "./opcua-config.js";
import opcuaNodeId from "./opcua-node-id.js";
import queryStoresNothing from "./query-stores-nothing.js";
import routeConfig from "./route-config.js";
import routeEvent from "./route-event.js";
import routeSetting from "./route-setting.js";
import routeValue from "./route-value.js";
import singleQuotedNumber from "./single-quoted-number.js";
import tagOverlap from "./tag-overlap.js";
import templatePath from "./template-path.js";
import unfilledPlaceholder from "./unfilled-placeholder.js";

export const routes: RuleGroup = {
  title: "Routes and OPC UA",
  rules: [
    routeConfig,
    routeSetting,
    routeValue,
    singleQuotedNumber,
    routeEvent,
    invalidTag,
    tagOverlap,
    opcuaNodeId,
    opcuaConfig,
    fastPolling,
    unfilledPlaceholder,
    invalidSql,
    queryStoresNothing,
    templatePath,
  ],
};
