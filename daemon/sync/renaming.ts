import type { GroupInfo } from "../../backends/backend.ts";
import { logChange } from "../store/changes.ts";
import { groupByName, groupsBelow, groupsWithParameter, updateGroup, type GroupRow } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";
import { allTopics, saveTopic } from "../store/topics.ts";

const RENAMING = "#renaming";
const TARGET = "expiry-target";

/** Call before the source is asked. The next listing then finishes the job, also after a crash. */
export function expectRenaming(store: Store, server: string, name: string, target: string): void {
  writeNote(store, server, RENAMING, JSON.stringify([name, target]));
}

/** Gives a renamed group's row its new name, and likewise the groups below it that the source renamed with it. */
export function followRenaming(store: Store, server: string, list: GroupInfo[]): void {
  const note = readNote(store, server, RENAMING);
  if (note === undefined) return;
  const [[old, target], names] = [JSON.parse(note) as [string, string], new Set(list.map(({ name }) => name))];
  store.write(() => {
    for (const group of groupsBelow(store, server, old)) {
      const name = target + group.name.slice(old.length);
      const fullName = `${server}:${name}`;
      // A store may leave an empty folder under the old name, for the sake of groups below it.
      const hasMoved = names.has(name) && (group.name === old || !names.has(group.name));
      if (!hasMoved || groupByName(store, fullName)) continue;
      updateGroup(store, group.id, { name, fullName });
      retarget(store, group, fullName);
      for (const told of [group.fullName, fullName]) logChange(store, { type: "group", group: told });
    }
    writeNote(store, server, RENAMING, undefined);
    store.emitOnCommit("settings");
  });
}

/** Else expiry would make the old group again. A topic's target without a server may mean a group of each, so it stays. */
function retarget(store: Store, old: GroupRow, fullName: string): void {
  const mended = (json: string, names: unknown[]): string | undefined => {
    const parameters = JSON.parse(json) as Record<string, unknown>;
    return names.includes(parameters[TARGET]) ? JSON.stringify({ ...parameters, [TARGET]: fullName }) : undefined;
  };
  for (const group of groupsWithParameter(store, TARGET)) {
    const mayOmitServer = group.server === old.server && old.name !== "delete";
    const parameters = mended(group.parameters, mayOmitServer ? [old.fullName, old.name] : [old.fullName]);
    if (parameters === undefined) continue;
    updateGroup(store, group.id, { parameters });
    logChange(store, { type: "group", group: group.fullName });
  }
  for (const topic of allTopics(store)) {
    const parameters = mended(topic.parameters, [old.fullName]);
    if (parameters !== undefined) saveTopic(store, { ...topic, parameters });
  }
}
