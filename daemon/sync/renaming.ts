import type { GroupInfo } from "../../backends/backend.ts";
import { logChange } from "../store/changes.ts";
import { groupByName, groupsBelow, updateGroup } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";

const RENAMING = "#renaming";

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
      for (const told of [group.fullName, fullName]) logChange(store, { type: "group", group: told });
    }
    writeNote(store, server, RENAMING, undefined);
    store.emitOnCommit("settings");
  });
}
