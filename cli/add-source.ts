import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import type { Client, Group } from "../client/client.ts";
import { addConfigured, type AddOptions } from "./add-server.ts";
import { connect } from "./connect.ts";
import { counted, show, warn } from "./output.ts";
import { withProgress } from "./progress.ts";
import { recognise } from "./recognise.ts";

const GROUPS_SHOWN = 20;

export async function addSource(given: string, options: AddOptions, command: Command): Promise<void> {
  const source = await recognise(given);
  const isNews = source.kind === "server" && source.keys.backend === "nntp";
  if (!isNews && (options.tls ?? options.ca)) throw new Error("--tls and --ca are only for a news server.");
  if (source.kind === "opml") return addOpml(source.file, options, command);
  if (source.kind === "feed") return showGroups(command, [await addFeed(connect(command), source.url, options)]);
  const { groups, note } = await addConfigured(source, options, command);
  showGroups(command, groups, note);
}

async function addFeed(client: Client, url: string, { name, topic }: AddOptions): Promise<Group> {
  const group = await withProgress(client, client.addFeed({ url, name, topic }));
  return group.level <= 5 ? group : client.changeGroup(group.id, { level: 3 });
}

async function addOpml(file: string, { name, topic }: AddOptions, command: Command): Promise<void> {
  if (name !== undefined) throw new Error("--name is not for an OPML file, which names its feeds itself.");
  const imported = await connect(command).importOpml(await readFile(file), { topic });
  const { added, known, problems } = imported;
  problems.forEach(warn);
  show(command, imported, () => [
    `Added ${counted(added.length, "feed")}${known.length > 0 ? `, and had ${known.length} already` : ""}.`,
    ...(added.length > 0 ? ['They are fetched in the background; "tidings status" names any that fail.'] : []),
  ]);
}

function showGroups(command: Command, groups: Group[], note?: string): void {
  for (const { id, error } of groups) if (error) warn(`${id}: ${error}`);
  show(command, { groups }, () => [
    ...groups
      .slice(0, GROUPS_SHOWN)
      .map(({ id, total, unread }) => `${id}: ${counted(total, "article")}, ${unread} unread`),
    ...(groups.length > GROUPS_SHOWN ? [`and ${counted(groups.length - GROUPS_SHOWN, "more group")}`] : []),
    ...(note === undefined ? [] : [note]),
  ]);
}
