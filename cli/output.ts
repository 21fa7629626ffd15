import type { Command } from "commander";

/** Other people's text must not be able to drive the terminal. */
export function harmless(text: string): string {
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, (control) => (control === "\f" ? "" : "\ufffd"));
}

export function wantsJson(command: Command): boolean {
  return command.optsWithGlobals<{ json?: boolean }>().json === true;
}

/** Prints a command's result: as JSON with --json, else as the lines that `describe` gives. */
export function show(command: Command, result: unknown, describe: () => string[]): void {
  const escaped = (control: string): string => `\\u00${control.charCodeAt(0).toString(16)}`;
  const lines = wantsJson(command)
    ? [JSON.stringify(result, null, 2).replace(/[\x7f-\x9f]/g, escaped)]
    : describe().map(harmless);
  process.stdout.write(lines.map((line) => `${line}\n`).join(""));
}

export function warn(message: string): void {
  process.stderr.write(`tidings: ${harmless(message)}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
