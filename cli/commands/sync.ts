import type { Command } from "commander";
import type { Client, Status } from "../../client/client.ts";
import { printRuleProblem } from "../../formats/score/problem.ts";
import { positiveNumber, take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { counted, show, warn } from "../output.ts";
import { progressLine, withProgress } from "../progress.ts";
import { table } from "../table.ts";

const PLUG_COMMANDS = [
  ["unplug", true, "make no connection until plugged in again"],
  ["plug", false, "go back online, and catch up"],
] as const;

export function syncCommands(program: Command): void {
  program
    .command("sync")
    .description("fetch what is new now, and wait for it; the exit status is 1 if a source failed")
    .argument("[server-or-group]", "default: everything")
    .option("--older <count>", "in a newsgroup, fetch so many articles from before the oldest", positiveNumber)
    .action(async (target: string | undefined, { older }: { older?: number }, command: Command) => {
      const client = connect(command);
      await (older === undefined ? sync(command, client, target) : fetchOlder(command, client, target, older));
    });

  program
    .command("status")
    .description("show how the daemon, its servers and their groups are doing")
    .action(async (_options: unknown, command: Command) => {
      const client = connect(command);
      const [status, groups] = await Promise.all([
        client.status(),
        take(client.groups({ ranges: false, limit: 1000 })),
      ]);
      const failing = groups.filter(({ server, error }) => error !== null && error !== status.servers[server]?.error);
      const groupErrors = Object.fromEntries(failing.map(({ id, error }) => [id, error]));
      show(command, { ...status, groupErrors }, () => [
        ...statusLines(status),
        ...failing.map(({ id, error }) => `${id}: ${error}`),
      ]);
    });

  for (const [name, unplugged, description] of PLUG_COMMANDS) {
    program
      .command(name)
      .description(description)
      .action(async (_options: unknown, command: Command) =>
        show(command, await connect(command).setUnplugged(unplugged), () => [unplugged ? "Unplugged." : "Plugged in."]),
      );
  }

  program
    .command("reload")
    .description("apply changes to servers, identities and webhooks without a restart")
    .action(async (_options: unknown, command: Command) => {
      const status = await connect(command).reloadConfig();
      show(command, status, () => [`Reloaded: ${counted(Object.keys(status.servers).length, "server")}.`]);
    });
}

async function sync(command: Command, client: Client, target: string | undefined): Promise<void> {
  const isServer = target === undefined || Object.hasOwn((await client.status()).servers, target);
  const synced = await withProgress(
    client,
    client.sync(isServer ? { server: target } : { group: await groupId(client, target) }),
  );
  const groups = await take(client.groups({ ranges: false, limit: 1000 }));
  for (const { server, group, message } of [...synced.errors, ...synced.warnings])
    warn(`${group ?? server}: ${message}`);
  const outcome = synced.errors.length > 0 ? `${counted(synced.errors.length, "source")} failed` : "Synced";
  show(command, synced, () => [
    `${outcome}. Unread articles are in ${counted(groups.filter(({ unread }) => unread > 0).length, "group")}.`,
  ]);
  if (synced.errors.length > 0) process.exitCode = 1;
}

async function fetchOlder(command: Command, client: Client, group: string | undefined, count: number): Promise<void> {
  if (group === undefined) throw new Error("--older needs a group.");
  const result = await withProgress(client, client.fetchOlder(await groupId(client, group), count));
  show(command, result, () => [`Fetched ${counted(result.fetched, "older article")}.`]);
}

function statusLines({
  version,
  idle,
  storage,
  jobs,
  servers,
  scoring,
  search,
  webhooks,
  queuedMarks,
}: Status): string[] {
  const entries = Object.entries(servers);
  return [
    `tidings ${version} is ${idle ? "idle" : `busy: ${progressLine(jobs)}`}`,
    ...(storage.error === null ? [] : [storage.error]),
    ...storage.notices,
    ...table(
      "lll",
      entries.map(([name, { backend, state }]) => [name, backend, state]),
    ),
    ...entries.flatMap(([name, { error }]) => (error === null ? [] : `${name}: ${error}`)),
    ...entries.flatMap(([, { problems }]) => problems),
    ...(queuedMarks > 0 ? [`Marks that wait to be sent: ${queuedMarks}`] : []),
    ...(scoring.error === null ? [] : [scoring.error]),
    ...scoring.problems.map(printRuleProblem),
    ...(search.error === null ? [] : [search.error]),
    ...Object.entries(webhooks).flatMap(([name, { queued, error }]) =>
      queued > 0 ? `Webhook ${name}: ${queued} to send. ${error ?? ""}`.trim() : [],
    ),
  ];
}
