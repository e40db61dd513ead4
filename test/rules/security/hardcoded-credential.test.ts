import hardcodedCredential from "../../../rules/security/hardcoded-credential.js";
import { action, block, route } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const sql = (...settings: string[]) => route("POSTGRESQL", block("SQL_CONFIG", ...settings));
const header = (entry: string) => route("REST_API", block("EVENT Send", `WITH HEADERS\n    ADD ${entry}`));
const bridge = (source: string, destination: string) =>
  route(
    "MQTT_BRIDGE",
    block("SOURCE_CONFIG", `PASSWORD ${source}`),
    block("DESTINATION_CONFIG", `PASSWORD ${destination}`),
  );
const thing = (...lines: string[]) => ["DEFINE THING TEMPLATE Silo", ...lines].join("\n    ");

testRule(hardcodedCredential, {
  "names the secret after the route and the key": {
    text: sql('PASSWORD «"tin-roof"»'),
    severity: "error",
    fixed: sql('PASSWORD GET SECRET "PLANT_PASSWORD"'),
  },
  "gives the two sides of a bridge different secrets": {
    text: bridge('«"a1"»', "«'b2'»"),
    fixed: bridge('GET SECRET "PLANT_SOURCE_PASSWORD"', 'GET SECRET "PLANT_DESTINATION_PASSWORD"'),
  },
  "knows a key by its ending, and a number as a literal": sql(
    "CLIENT_CERT_PASS «1234»",
    'AGENT_PASSWORD «"a"»',
    'AWS_ACCESS_KEY «"b"»',
  ),
  "softens an evident blank": {
    text: sql(
      'PASSWORD «"<password>"»',
      'API_KEY «"YOUR_KEY"»',
      'TOKEN «"token_here"»',
      'SECRET «"xxxx"»',
      'PASS «"changeme"»',
    ),
    severity: "warning",
  },
  "reads the name of a header": header('"x-api-key" «"k-77"»'),
  "looks past the scheme of an Authorization header": {
    text: header('"Authorization" «"Bearer YOUR_TOKEN"»'),
    severity: "warning",
  },
  "reads the name of an environment entry": route(
    "MCP",
    block("MCP_CONFIG", 'SERVER_ENV "SLACK_TOKEN" «"t-1"»', 'SERVER_ENV "TEAM" "t-1"'),
  ),
  "marks a password inside a URL or a connection string": sql(
    'CONNECTION_STRING "Host=db;Pwd=«tin-roof»;"',
    'BASE_URL "https://ann:«tin»@db.example"',
  ),
  "covers agents": 'DEFINE AGENT Helper\n    USES LLM ROUTE Llm\n    WITH API_KEY «"k-1"»',
  "covers the text of a Thing": thing(
    'WITH PARAM db_password «"tin-roof"»',
    "WITH ROUTE Db WITH TYPE MONGODB",
    "    ADD MONGODB_CONFIG",
    '        WITH CONNECTION_STRING "mongodb://ann:«tin»@db"',
  ),
  "takes a Thing's parameters and comments": thing(
    'WITH PASSWORD "{{password}}"',
    "-- was mongodb://ann:tin@db",
    'WITH PASSWORD GET SECRET "DB"',
  ),
  "covers KEEP SECRET": action(
    "Store",
    "START",
    'KEEP SECRET "ERP" WITH «"k-1"»',
    'KEEP SECRET "MES" WITH PAYLOAD',
    'KEEP SECRET "OLD" WITH ""',
    'KEEP ENV "SITE" WITH "north"',
  ),
  "covers AGENTS.md": {
    text: sql('SERVER "db"'),
    files: {
      "AGENTS.md":
        "The database is `postgres://ann:«tin-roof»@db`.\nNever write `password=` in a file.\nUse postgres://ann:${DB_PASSWORD}@db.\n",
    },
  },
  "leaves other prose alone": { text: "Try postgres://ann:tin-roof@db", language: "markdown" },
  "takes what the broker fills in": sql(
    'PASSWORD GET ENV "P"',
    'TOKEN "{secret.T}"',
    'API_KEY "k-" + GET SECRET "K"',
    'CONNECTION_STRING "Host=db;Password={env.P}"',
  ),
  "takes a token that comes from the message": header('"Authorization" "Bearer {payload.json.token}"'),
  "leaves look-alike keys, switches, empty values and queries alone": sql(
    "MAX_TOKENS 100",
    'TOKEN_URL "https://a.example"',
    'BYPASS "a"',
    "USE_TOKEN true",
    'PASSWORD ""',
    'USERNAME "ann"',
    `QUERY "UPDATE users SET password=next"`,
  ),
  "takes a switch or a blank of a query string": route(
    "REST_API",
    block("EVENT Reset", 'ENDPOINT "/user?reset_password=true&pwd=?"'),
  ),
});
