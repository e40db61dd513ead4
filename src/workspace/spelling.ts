// Windows and macOS find a file under any letter case, so two different strings may be one path.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

/**
 * Gives a function like `resolve`, whose paths are spelled as a walk through their folders finds them, so that `===`
 * compares them. It follows no link, and reads each folder once.
 */
export function diskSpeller(): (path: string) => string {
  const listings = new Map<string, string[]>();
  return function spell(given): string {
    const path = resolve(given);
    if (dirname(path) === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
    const [folder, name] = [spell(dirname(path)), basename(path)];
    const names = listings.get(folder) ?? namesIn(folder);
    listings.set(folder, names);
    if (names.includes(name) || !existsSync(path)) return join(folder, name);
    return join(folder, names.find((each) => foldCase(each) === foldCase(name)) ?? name);
  };
}

/** As `diskSpeller`, for one path. */
export function spelledAsOnDisk(path: string): string {
  return diskSpeller()(path);
}

export function foldCase(name: string): string {
  return name.normalize().toLowerCase();
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
