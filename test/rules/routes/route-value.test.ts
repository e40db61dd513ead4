import routeValue from "../../../rules/routes/route-value.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const CONFIGS = { MODBUS_TCP: "MODBUS", MODBUS_SERIAL: "MODBUS", MYSQL: "SQL", EIP: "ETHERNETIP", AB: "ALLEN_BRADLEY" };
/** One route for each setting, since a block takes a key once. */
const each = (type: string, ...settings: string[]) =>
  together(...settings.map((setting) => route(type, block(`${CONFIGS[type] ?? type}_CONFIG`, setting))));

testRule(routeValue, {
  "is an error for what the protocol cannot have": {
    text: together(
      each("MODBUS_TCP", "PORT «65536»", "PORT «'-1'»", 'SLAVE_ID «"256"»'),
      each("MODBUS_TCP", 'IP «"127.0.1"»', 'HOST «"127.0.0.1.1"»', 'IP «"127.0.0.300"»', 'IP «"127.0..1"»'),
      each("MODBUS_SERIAL", "SLAVE_ID «0»", "SLAVE_ID «248»", "BAUD_RATE «96»", "DATA_BITS «9»"),
      each("MODBUS_SERVER", "UNIT_ID «256»"),
      each("S7", 'CPU_TYPE «"S7-1200F"»'),
      each("ADS", 'TARGET_NET_ID «"127.0.0.1.1.256"»', "TARGET_PORT «70000»", 'TARGET_IP «"127.0.0.1.1.1"»'),
      each("FINS", "REMOTE_NODE «256»", 'ADDRESS «"127.0.0"»'),
      each("BACNET", "DEVICE_ID «4194304»"),
    ),
    severity: "error",
    message: "`PORT` must be from 0 to 65535.",
  },
  "takes the ends of each range": together(
    each("MODBUS_TCP", "PORT 65535", "SLAVE_ID 0", "SLAVE_ID 255", "READ_TIMEOUT 0", "READ_TIMEOUT 10"),
    each("MODBUS_SERIAL", "SLAVE_ID 1", "BAUD_RATE 300", "DATA_BITS 7", "STOP_BITS 1.5", 'STOP_BITS "two"'),
    each("S7", "RACK 7", "SLOT 31", 'CPU_TYPE "s7-1500"', 'CONNECTION_TYPE "PG"'),
    each("FINS", "TIMEOUT 2", "TIMEOUT 999"),
    each("BACNET", "DEVICE_ID 4194303"),
  ),
  "takes host names and IPv6": each(
    "MODBUS_TCP",
    'IP "3com.example"',
    'IP "::1"',
    'IP "fe80::1:502"',
    'IP "127.000.0.1"',
  ),
  "warns of what is only unlikely": {
    text: together(
      each("EIP", 'IP «"tcp://plc.example"»', 'IP «"[::1]:502"»', 'IP «"127.0.0.1:502"»', "READ_WRITE_TIMEOUT «3»"),
      each("AB", "DEVICE_FAMILY «7»", "TIMEOUT «5»"),
      each("MODBUS_SERIAL", 'STOP_BITS «"3"»', 'CONNECTION_TYPE «"RTU"»'),
      each("S7", 'CPU_TYPE «"S7-300"»', "RACK «8»", "SLOT «32»"),
      each("ADS", "TARGET_PORT «48898»"),
      each("FINS", "TIMEOUT «1000»", 'PROTOCOL «"HOSTLINK"»'),
      each("VIDEO_INPUT", "FRAME_RATE «120»"),
      each("BARCODE", 'SUPPORTED_FORMATS «"QR_CODE, EAN13"»'),
      route("REST_API", block("EVENT Ask", 'METHOD «"FETCH"»')),
      route("KAFKA", block("ROUTE_CONFIG", 'OVERLOAD_POLICY «"fast"»')),
    ),
    severity: "warning",
  },
  "takes a list of barcode formats": each("BARCODE", 'SUPPORTED_FORMATS "qr_code, EAN_13 ,EAN_8,"'),
  "warns of a value of another type": {
    text: together(
      each("MYSQL", 'PORT «"mysql"»', "PORT «3306.5»", 'USE_SSL «"yes"»', "USE_SSL «2»", "MAX_POOL_SIZE «true»"),
      each("OPCUA", 'SECURITY_POLICY «"Basic256"»'),
    ),
    severity: "warning",
  },
  "takes 0 and 1 for a boolean": each("MYSQL", "USE_SSL 1", "USE_SSL '0'", 'USE_SSL "False"'),
  "suggests a choice": { text: each("MODBUS_SERIAL", 'PARITY «"EVN"»'), help: "Did you mean `EVEN`?" },
  "works out the timeout that was meant": { text: each("MODBUS_TCP", "READ_TIMEOUT «5»"), help: "`5000`" },
  "compares the sizes of a pool": together(
    route("MYSQL", block("SQL_CONFIG", "MIN_POOL_SIZE 5", "MAX_POOL_SIZE «4»")),
    route("MYSQL", block("SQL_CONFIG", "MIN_POOL_SIZE 5", "MAX_POOL_SIZE 5")),
    route("MYSQL", block("SQL_CONFIG", 'MIN_POOL_SIZE GET ENV "N"', "MAX_POOL_SIZE 1")),
  ),
  "knows a port in a block that does not list it": together(
    each("CRATEDB", "PORT «99999»"),
    route("KAFKA", block("EXTRA", "REMOTE_PORT «99999»")),
  ),
  "leaves a key that is wrong itself, and a route of an unknown type": together(
    each("MODBUS_SERIAL", 'PORT "COM3"'),
    each("SNMP", "PORT 99999"),
  ),
  "does not judge what is filled in later": each(
    "MODBUS_TCP",
    'PORT GET ENV "P"',
    'PORT "{env.P}"',
    'PORT "{{port}}"',
    'IP "127.0.0." + GET ENV "N"',
  ),
  "does not quote a password": {
    text: each("MYSQL", 'PORT «"mysql://ana:hunter22@db.example"»'),
    message: /^(?!.*hunter22)/,
  },
  "leaves to other rules what they report": together(
    each("OPCUA", "AUTH_MODE 3"),
    route("MQTT_BRIDGE", block("MAPPING All", 'DIRECTION "up"')),
    route("S7", block("MAPPING All", block("TAG A", "SCALING 0"))),
  ),
});
