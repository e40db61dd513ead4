const PAUSE_MS = 50;

export interface LineBatch {
  readonly add: (line: string) => void;
  /** Call it before anything else is printed. */
  readonly flush: () => void;
}

/** Prints a line at once, and those that follow it closely together: a write for each would slow a fast deploy by a fifth. */
export function batchLines(print: (text: string) => void): LineBatch {
  const waiting: string[] = [];
  let pause: NodeJS.Timeout | undefined;
  function flush(): void {
    clearTimeout(pause);
    pause = undefined;
    if (waiting.length > 0) print(waiting.splice(0).join("\n"));
  }
  return {
    add(line) {
      waiting.push(line);
      if (pause) return;
      flush();
      pause = setTimeout(flush, PAUSE_MS);
    },
    flush,
  };
}
