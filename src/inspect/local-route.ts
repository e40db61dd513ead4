import { LotError } from "../base/errors.js";
import { closestWord } from "../base/near-miss.js";
import { printable } from "../base/text.js";
import type { Entry } from "../project/project.js";
import { loadProject } from "../workspace/load-project.js";

/** The source of the route `name` in the project around the current folder. If there is none, `onMissing` gets a note that says so. */
export function localRouteNamed(name: string, onMissing: (note: string) => void): string | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const routes = localRoutes();
  const route = routes.find((each) => each.name === name);
  if (route) return route.source;
  // A mistyped route would otherwise look like a silent PLC.
  const near = closestWord(
    name,
    routes.map((each) => each.name),
  );
  const note = `The project has no route \`${name}\`. Unless the broker has one, this follows only the topic of that name.`;
  onMissing(printable(near === undefined ? note : `${note} Did you mean \`${near}\`?`));
  return undefined;
}

function localRoutes(): Entry[] {
  try {
    return loadProject([]).project.entries.filter(({ kind }) => kind === "route");
  } catch (error) {
    if (error instanceof LotError) return [];
    throw error;
  }
}
