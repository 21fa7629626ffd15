import { readFileSync } from "node:fs";
import { Option, type Command } from "commander";
import type { NewDraft } from "../../client/client.ts";
import { FORWARD_STYLES, type ForwardStyle, type Kind } from "../../formats/compose/letter.ts";
import { limits } from "../../formats/limits.ts";
import { countOf, numbersOf, parseRange } from "../../formats/ranges.ts";
import { decodeUnlessInDoubt } from "../../formats/saved-file.ts";
import { gather } from "../arguments.ts";
import { completeDraft, sendingTime, type Completion } from "../complete-draft.ts";
import { connect, groupId } from "../connect.ts";

interface Options extends Completion {
  to?: string[];
  cc?: string[];
  bcc?: string[];
  subject?: string;
  identity?: string;
  text?: string;
  group?: string;
  quote?: boolean;
  wide?: boolean;
  as?: ForwardStyle;
}

export function withCompletion(command: Command): Command {
  return command
    .option("-a, --attach <file>", "attach a file; can be repeated", gather)
    .option("--at <time>", 'send later: 30m, 2h, 1d or "2030-01-31 09:00"', sendingTime)
    .option("--keep", "keep it as a draft, and do not send it");
}

export function writeCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    withCompletion(program.command(name).description(description))
      .option("--to <address>", "can be repeated, as can --cc and --bcc", gather)
      .option("--cc <address>", "send a copy", gather)
      .option("--bcc <address>", "send a copy that nobody else sees", gather)
      .option("-s, --subject <text>")
      .option("--identity <name>", "who to write as")
      .option("--text <file>", 'take the text from a file, or "-" for the input, and open no editor')
      .option("--no-edit", "open no editor");
  const about = (kind: Kind, description: string, several: boolean): Command =>
    command(kind, description)
      .argument("<group>")
      .argument(several ? "<articles>" : "<article>", several ? "a number, or a range as in 1-5,9" : "its number")
      .action((group: string, range: string, options: Options, self: Command) =>
        write(self, options.wide ? "wide-reply" : kind, { ...options, group }, range),
      );

  command("write", "write new mail, or a post")
    .argument("[address...]")
    .option("-g, --group <group>", "post to this newsgroup, or write to this group's list")
    .action((to: string[], options: Options, self: Command) =>
      write(self, "new", { ...options, to: [...to, ...(options.to ?? [])] }),
    );
  about("reply", "answer by mail", true)
    .option("-w, --wide", "to all recipients")
    .option("--no-quote", "leave out the original's text");
  about("followup", "answer in the newsgroup, or on the list", true).option(
    "--no-quote",
    "leave out the original's text",
  );
  about("forward", "pass articles on, with words of your own", true).addOption(
    new Option("--as <style>").choices(FORWARD_STYLES).default("inline"),
  );
  about("resend", "pass an article on as it came", false);
  about("retry", "write again the message that a bounce brought back", false);
  about("cancel", "withdraw a post of your own", false);
  about("supersede", "replace a post of your own", false);
}

async function write(command: Command, kind: Kind, options: Options, range?: string): Promise<void> {
  const client = connect(command);
  const text =
    options.text === undefined ? undefined : decodeUnlessInDoubt(readFileSync(options.text === "-" ? 0 : options.text));
  const group = options.group && (await groupId(client, options.group));
  let draft = await client.drafts.create({
    kind,
    ...(range === undefined ? { group } : { articles: articlesIn(group ?? "", range) }),
    quote: options.quote === true && text === undefined,
    forwardAs: options.as,
    identity: options.identity,
    headers: headersOf(options),
  });
  if (text !== undefined) {
    const isRewritten = kind === "retry" || kind === "supersede";
    draft = await client.drafts.change(draft.id, { body: isRewritten ? text : text + draft.body });
  }
  const isComplete = text !== undefined || kind === "cancel" || (kind === "resend" && options.to !== undefined);
  await completeDraft(command, client, draft, { ...options, edit: options.edit && !isComplete });
}

function headersOf({ to, cc, bcc, subject }: Options): NewDraft["headers"] {
  const headers = { to: to?.join(", "), cc: cc?.join(", "), bcc: bcc?.join(", "), subject };
  return Object.fromEntries(Object.entries(headers).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function articlesIn(group: string, text: string): NewDraft["articles"] {
  const range = parseRange(text);
  if (countOf(range) > limits.draftArticles) throw new Error(`A draft takes at most ${limits.draftArticles} articles.`);
  return Array.from(numbersOf(range), (number) => ({ group, number }));
}
