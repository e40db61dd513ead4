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
const serial = (isMarked: boolean) =>
  route(
    "MODBUS_SERIAL",
    block(isMarked ? "«MODBUS_CONFIG»" : "MODBUS_CONFIG", 'COM_PORT "COM3"', "BAUD_RATE 9600", "SLAVE_ID 1"),
  );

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
  "warns of a type that broker 2.22 does not have": {
    text: together(...["INFLUXDB", "AMQP", "NATS", "S3", "TCP"].map((type) => route(`«${type}»`))),
    severity: "warning",
    help: "`-listTemplates`",
  },
  "names the type whose config it has": {
    ...onBroker("2.22.47", route("«MODBUS_RTU»", block("MODBUS_CONFIG", 'COM_PORT "COM3"'))),
    help: "nearest known one is `MODBUS_SERIAL`",
  },
  "else one that shares a word": { text: route("«SIEMENS»"), help: "`SIEMENS_S7`" },
  "knows what the vendor's workshops call a type": { text: route("«CSV»"), help: "Did you mean `FILE_STORAGE`?" },
  "takes types that may be new on a later broker, but no near miss": onBroker(
    "2.23",
    together(...["INFLUXDB", "AMQP", "NATS", "S3", "TCP", "«POSTGRES»"].map((type) => route(type))),
  ),
  "asks a serial line to say so on a broker that needs it": { ...onBroker("2.14", serial(true)), severity: "warning" },
  "only advises it where that is not known": { ...onBroker("2.22.10", serial(true)), severity: "info" },
  "only advises it without a version": { text: serial(true), severity: "info" },
  "does not ask on a broker that does not need it": onBroker("2.22.47", serial(false)),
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
