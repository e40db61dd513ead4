// node-opcua turns a status code that it does not know, a vendor's or a newer standard's, into a plain Bad, and prints a
// warning each time. The code's top two bits say whether it is Good, Uncertain or Bad, and its number is worth showing.
import type * as Statuses from "node-opcua-status-code";

type Decoder = (stream: { readUInt32(): number }) => Statuses.StatusCode;

/** The module that holds the table of codes. */
export interface StatusModule extends Pick<typeof Statuses, "ConstantStatusCode" | "getStatusCodeFromCode"> {
  decodeStatusCode: Decoder;
  _installStatusCodes(codes: object, fallback: Statuses.StatusCode, coerce: typeof Statuses.coerceStatusCode): void;
}

/** Must run before the packages that decode messages are loaded, since they keep the decoder that they find. */
export function keepUnknownStatuses({ StatusCodes, coerceStatusCode }: typeof Statuses, table: StatusModule): void {
  const known = new Set(Object.values(StatusCodes as object).map((code: { value?: number }) => code.value));
  table.decodeStatusCode = (stream) => {
    const code = stream.readUInt32();
    const value = (code & 0xffff0000) >>> 0;
    if (!known.has(value)) {
      known.add(value);
      const severity = ["Good", "Uncertain"][value >>> 30] ?? "Bad";
      const name = `${severity}_0x${value.toString(16).toUpperCase().padStart(8, "0")}`;
      const status = new table.ConstantStatusCode({ name, value, description: name });
      table._installStatusCodes({ status }, StatusCodes.Bad, coerceStatusCode);
    }
    return table.getStatusCodeFromCode(code);
  };
}
