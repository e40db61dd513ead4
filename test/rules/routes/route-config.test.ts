import routeConfig from "../../../rules/routes/route-config.js";
import { block, namedRoute, route, together, onBroker } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const self = block("SOURCE_CONFIG", "BROKER SELF");
const bridge = (direction: string) =>
  route(
    "MQTT_BRIDGE",
    self,
    block("DESTINATION_CONFIG", 'BROKER_ADDRESS "depot"'),
    block("MAPPING All", `DIRECTION ${direction}`),
  );
const overload = (...settings: string[]) =>
  route("KAFKA", block("KAFKA_CONFIG"), block("CONNECTOR_CONFIG", ...settings));

testRule(routeConfig, {
  "reports a missing block under an alias": {
    text: namedRoute("«Plant»", "S7", block("ROUTE_CONFIG")),
    message: "S7_CONFIG",
    severity: "error",
  },
  "marks a block that stands in for a side of a bridge": route(
    "MQTT_BRIDGE",
    self,
    block("«MQTT_CONFIG»"),
    block("MAPPING All"),
  ),
  "reports a bridge without a mapping": namedRoute(
    "«Plant»",
    "MQTT_BRIDGE",
    self,
    block("DESTINATION_CONFIG", "BROKER SELF"),
  ),
  "reports an unknown direction": { text: bridge('«"outbound"»'), help: "`in`, `out` or `both`" },
  "takes a direction in any case, or from the environment": together(bridge('"OUT"'), bridge('GET ENV "WAY"')),
  "reports a capacity that is ignored": overload('OVERLOAD_POLICY "Lossless"', "«WITH OVERLOAD_CAPACITY 10»"),
  "takes a capacity under the default policy": overload("OVERLOAD_CAPACITY 10"),
  "softens a doubtful type": {
    text: together(route("«MODBUS»"), route("«POSTGRES»"), route("«opcua»"), route("«MYSLQ»")),
    severity: "warning",
    help: "MODBUS_TCP",
  },
  "takes types that may be new": together(...["INFLUXDB", "AMQP", "NATS", "S3", "TCP"].map((type) => route(type))),
  "reports a type that the broker has dropped": {
    ...onBroker("2.21", route("«AGENT»", block("AGENT_CONFIG"))),
    severity: "warning",
  },
  "takes that type without a version": route("AGENT", block("AGENT_CONFIG")),
  "softens missing keys": {
    text: route("MODBUS_SERIAL", block("«MODBUS_CONFIG»", 'COM_PORT "COM3"')),
    message: "`BAUD_RATE` and `SLAVE_ID`",
    severity: "warning",
  },
  "asks for one of two keys once": { text: route("MODBUS_TCP", block("«MODBUS_CONFIG»")), message: "lacks `IP`." },
  "takes either of them": together(
    route("MODBUS_TCP", block("MODBUS_CONFIG", 'HOST "plc"')),
    route("MYSQL", block("SQL_CONFIG", 'CONNECTION_STRING GET SECRET "DB"')),
  ),
  "needs an address for a REST client": route("REST_API", block("«REST_API_CONFIG»", 'ENABLE_SERVER "false"')),
  "needs none for what may be a server": together(
    route("REST_API", block("REST_API_CONFIG", "ENABLE_SERVER TRUE")),
    route("REST_API", block("REST_API_CONFIG", 'ENABLE_SERVER GET ENV "S"')),
  ),
  "leaves OPCUA_CONFIG to its own rule": route("OPCUA", block("OPCUA_CONFIG")),
  "softens a slip in a short type": together(route("«MPC»"), route("«GRCP»"), route("«LLMS»")),
  "softens a misspelled block, and takes one that may be new": {
    text: route("KAFKA", block("KAFKA_CONFIG"), block("«EVNT» Save"), block("«event» Load"), block("CONSUMER Main")),
    severity: "warning",
    help: "`EVENT`",
  },
});
