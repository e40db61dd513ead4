// `lot opcua map` of a NodeSet as TIA Portal writes one, at 10,000 and 100,000 variables.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const SIZES = { few: 10_000, many: 100_000 };
const SAVE_MEMORY = `data:text/javascript,import fs from "fs";process.on("exit",()=>fs.writeFileSync("peak",String(process.resourceUsage().maxRSS)))`;

const cwd = temporaryFolder({ "one.xml": nodeset(1), "few.xml": nodeset(SIZES.few), "many.xml": nodeset(SIZES.many) });
const map = (name) => () =>
  node(
    [
      "--max-old-space-size=1024",
      "--import",
      SAVE_MEMORY,
      LOT,
      "opcua",
      "map",
      `${name}.xml`,
      "--endpoint",
      "127.0.0.1:1",
      "-o",
      `${name}.lot`,
      "--force",
    ],
    { cwd },
  );

const times = await interleaved(
  { bare: () => node(["-e", "0"]), one: map("one"), few: map("few"), many: map("many") },
  3,
);
for (const [name, count] of Object.entries(SIZES)) {
  const tags = readFileSync(join(cwd, `${name}.lot`), "utf8").split("ADD TAG").length - 1;
  if (tags !== count) throw new Error(`${tags} of ${count} variables were mapped.`);
}
figure("map of a NodeSet with one variable / node -e 0", times.one / times.bare);
figure("map of a NodeSet: 100,000 variables / 10,000", times.many / times.few, { atMost: 12 });
figure("the same, less the time for one variable", (times.many - times.one) / (times.few - times.one));
figure(
  "peak MB of the whole process for 100,000 variables",
  Math.round(readFileSync(join(cwd, "peak"), "utf8") / 1024),
  { atMost: 1024 },
);

/** Data blocks of 100 variables each. */
function nodeset(count) {
  const element = (nodeClass, id, name, parent, type, more = "") => `
<UA${nodeClass} NodeId="${id.replaceAll('"', "&quot;")}" BrowseName="3:${name}" ParentNodeId="${parent.replaceAll('"', "&quot;")}"${more}>
    <DisplayName>${name}</DisplayName>
    <References>
        <Reference ReferenceType="i=47" IsForward="false">${parent}</Reference>
        <Reference ReferenceType="i=40">${type}</Reference>
    </References>
</UA${nodeClass}>`;
  const nodes = Array.from({ length: count }, (_, index) => {
    const name = `Block${Math.floor(index / 100)}`;
    const block = `ns=3;s="${name}"`;
    const variable = element(
      "Variable",
      `${block}."Tag${index}"`,
      `Tag${index}`,
      block,
      "i=63",
      ' DataType="i=10" AccessLevel="3"',
    );
    return (index % 100 === 0 ? element("Object", block, name, "i=85", "i=58") : "") + variable;
  });
  const uris = ["urn:plc", "http://opcfoundation.org/UA/DI/", "http://www.siemens.com/simatic-s7-opcua"];
  return `<UANodeSet><NamespaceUris>${uris.map((uri) => `<Uri>${uri}</Uri>`).join("")}</NamespaceUris>${nodes.join("")}</UANodeSet>`;
}
