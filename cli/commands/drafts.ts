import type { Command } from "commander";
import type { Draft } from "../../client/client.ts";
import { positiveNumber, take } from "../arguments.ts";
import { completeDraft, showSent, type Completion } from "../complete-draft.ts";
import { connect } from "../connect.ts";
import { show } from "../output.ts";
import { table } from "../table.ts";
import { withCompletion } from "./write.ts";

export function draftCommands(program: Command): void {
  keptCommands(program.command("drafts").description("list, edit, send and discard drafts"));
  queueCommands(program.command("queue").description("list and cancel what waits to be sent"));
}

function onDraft(parent: Command, name: string, description: string): Command {
  return parent.command(name).description(description).argument("<id>", "as it is listed", positiveNumber);
}

function keptCommands(drafts: Command): void {
  drafts
    .command("list", { isDefault: true })
    .description("list the drafts")
    .action(async (_options: unknown, command: Command) =>
      showDrafts(command, await take(connect(command).drafts.list()), "There are no drafts."),
    );

  for (const edit of [true, false]) {
    withCompletion(
      edit ? onDraft(drafts, "edit", "go on writing a draft") : onDraft(drafts, "send", "send a draft as it is"),
    )
      .option("--identity <name>", "write as someone else")
      .option("--personalise", "run the personalities again first")
      .action(
        async (id: number, options: Completion & { identity?: string; personalise?: boolean }, command: Command) => {
          const client = connect(command);
          const { identity, personalise } = options;
          // Even an empty change finds out, before the editor opens, whether the draft can be edited.
          const changes = edit || identity !== undefined || personalise;
          const draft = await (changes ? client.drafts.change(id, { identity, personalise }) : client.drafts.get(id));
          await completeDraft(command, client, draft, { ...options, edit });
        },
      );
  }

  onDraft(drafts, "discard", "throw a draft away").action(async (id: number, _options: unknown, command: Command) => {
    await connect(command).drafts.discard(id);
    show(command, { discarded: id }, () => ["Discarded."]);
  });
}

function queueCommands(queue: Command): void {
  queue
    .command("list", { isDefault: true })
    .description("list the messages that are not yet through")
    .action(async (_options: unknown, command: Command) =>
      showDrafts(command, await take(connect(command).drafts.queue()), "The queue is empty."),
    );

  onDraft(queue, "cancel", "make a waiting message a draft again").action(
    async (id: number, _options: unknown, command: Command) =>
      show(command, await connect(command).drafts.cancel(id), () => [`It is draft ${id} again.`]),
  );

  for (const [decision, description] of [
    ["arrived", "say that a held message did arrive"],
    ["resend", "send a held message again"],
  ] as const) {
    onDraft(queue, decision, description).action(async (id: number, _options: unknown, command: Command) =>
      showSent(command, id, await connect(command).drafts.decide(id, decision)),
    );
  }
}

function showDrafts(command: Command, drafts: Draft[], ifNone: string): void {
  const lines = table(
    "rlll",
    drafts.map(({ id, state, sendAt, headers }) => [
      id,
      sendAt === null ? state : `${state} until ${new Date(sendAt).toLocaleString()}`,
      headers.newsgroups || headers.to || "(nobody)",
      headers.subject ?? "",
    ]),
  );
  const withErrors = drafts.flatMap(({ error }, index) => [
    lines[index] ?? "",
    ...(error === null ? [] : [`    ${error}`]),
  ]);
  show(command, drafts, () => (drafts.length > 0 ? withErrors : [ifNone]));
}
