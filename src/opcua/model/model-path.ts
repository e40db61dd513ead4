/** Whether the name is that of a model's file, and not an address. */
export function isModelPath(path: string): boolean {
  return /\.ya?ml$/i.test(path) && !path.includes("://");
}
