/** What is wrong with a script, in words for its author. */
export class ScriptFault extends Error {
  override readonly name = "ScriptFault";
  readonly line: number | null;

  constructor(message: string, line: number | null = null) {
    super(message);
    this.line = line;
  }
}

/** The name that a script has in the sandbox's stack traces. */
export const SCRIPT_NAME = "script";

const FRAME = new RegExp(`[( ]${SCRIPT_NAME}:(\\d+)`);
const MESSAGE_CHARS = 300;

/** Reads what a script threw, given as plain data: an error's name, message and stack, or any other value. */
export function faultOfThrown(thrown: unknown): ScriptFault {
  const { name, message, stack } = Object(thrown) as Record<string, unknown>;
  const text = typeof message === "string" ? message : `Threw ${JSON.stringify(thrown)}`;
  const named = typeof name === "string" ? `${name}: ${text}` : text;
  const line = typeof stack === "string" ? FRAME.exec(stack)?.[1] : undefined;
  return new ScriptFault(named.slice(0, MESSAGE_CHARS).replace(/\p{Cc}+/gu, " "), line ? Number(line) : null);
}
