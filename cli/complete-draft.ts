import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import type { Client, Draft, Sent } from "../client/client.ts";
import { messageOf } from "../formats/errors.ts";
import { editDraft } from "./editor.ts";
import { show, warn } from "./output.ts";

/** What to do with a draft once it exists. */
export interface Completion {
  attach?: string[];
  edit: boolean;
  keep?: boolean;
  at?: string;
}

const MINUTES: Record<string, number> = { m: 1, h: 60, d: 1440 };

/** A wait such as `2h`, or a date and time, which is local unless it has a zone. */
export function sendingTime(text: string): string {
  const [, amount, unit = ""] = /^(\d{1,6})([mhd])$/.exec(text) ?? [];
  const isDate = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(text);
  const time = isDate
    ? Date.parse(text.replace(" ", "T"))
    : Date.now() + Number(amount) * (MINUTES[unit] ?? NaN) * 60_000;
  if (Number.isNaN(time))
    throw new InvalidArgumentError('Expected a wait such as 30m, 2h or 1d, or "2030-01-31 09:00".');
  if (time < Date.now()) throw new InvalidArgumentError("That time is past.");
  return new Date(time).toISOString();
}

/** Attaches, edits and sends. Whatever goes wrong, the draft is kept. */
export async function completeDraft(command: Command, client: Client, start: Draft, how: Completion): Promise<void> {
  const { id } = start;
  const back = `"tidings drafts edit ${id}" takes you back to it.`;
  try {
    let draft = start;
    for (const file of how.attach ?? [])
      draft = await client.drafts.attach(id, readFileSync(file), { filename: basename(file) });
    const choice = how.edit ? await editAndAsk(client, draft, how) : how.keep ? "keep" : "send";
    if (choice === "send") return showSent(command, id, await client.drafts.send(id, { at: how.at }), how.at);
    if (choice === "keep") return show(command, await client.drafts.get(id), () => [`Kept as draft ${id}. ${back}`]);
    await client.drafts.discard(id);
    show(command, { discarded: id }, () => ["Discarded."]);
  } catch (error) {
    throw new Error(`${messageOf(error)}\nIt is draft ${id}. ${back}`, { cause: error });
  }
}

/** Without a terminal to ask on, a draft is sent if the editor changed it. */
async function editAndAsk(client: Client, start: Draft, { keep }: Completion): Promise<"send" | "keep" | "discard"> {
  let draft = await editDraft(client, start);
  if (keep) return "keep";
  if (!process.stdin.isTTY) return draft === start ? "keep" : "send";
  for (;;) {
    const answer = await ask("[s]end, [e]dit, run [p]ersonalities and edit, [k]eep, [d]iscard? ");
    if (answer === "s") return "send";
    if (answer === "k") return "keep";
    if (answer === "d") return "discard";
    if (answer === "p") draft = await client.drafts.change(draft.id, { personalise: true });
    if (answer === "e" || answer === "p") draft = await editDraft(client, draft);
  }
}

async function ask(question: string): Promise<string> {
  const { createInterface } = await import("node:readline/promises");
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => lines.once("close", () => resolve("k")));
  const answered = lines.question(question).then(
    (answer) => answer.trim().toLowerCase().charAt(0),
    () => "k",
  );
  return Promise.race([answered, closed]).finally(() => lines.close());
}

export function showSent(command: Command, id: number, sent: Sent, at?: string): void {
  if (sent.error !== null) warn(sent.error);
  if (sent.state === "held") process.exitCode = 1;
  const words = {
    sent: "Sent.",
    queued: `Queued as ${id}${at ? `, until ${new Date(at).toLocaleString()}` : ""}.`,
    held: `Held. Decide with "tidings queue arrived ${id}" or "tidings queue resend ${id}".`,
  };
  show(command, { id, ...sent }, () => [words[sent.state]]);
}
