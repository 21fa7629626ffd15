import { batch, computed, signal } from "@preact/signals";
import type { Group, Status, Topic } from "../../client/client.ts";
import { coalesced, gather } from "./gather.ts";
import { place } from "./place.ts";
import { daemon } from "./session.ts";

export interface Branch {
  path: string;
  groups: Group[];
  branches: Branch[];
  unread: number;
}

/** Undefined until they are first loaded. */
export const groups = signal<Group[] | undefined>(undefined);
export const topics = signal<Topic[]>([]);
export const status = signal<Status | undefined>(undefined);

export const nameOf = ({ title, name, server }: Group): string =>
  title ?? (/^inbox$/i.test(name) ? `${server}: ${name}` : name);
const parentOf = (path: string): string => path.split("/").slice(0, -1).join("/");
export const currentGroup = computed(() => groups.value?.find(({ id }) => id === place.value.group));

export function labelOf(id: string): string {
  const group = groups.value?.find((each) => each.id === id);
  return group ? nameOf(group) : id;
}

export async function loadGroups(): Promise<void> {
  const [all, paths] = await Promise.all([
    gather(daemon().groups({ ranges: false, limit: 1000 })),
    gather(daemon().topics.list()),
  ]);
  batch(() => ([groups.value, topics.value] = [all, paths]));
}

export const refreshGroups = coalesced(150, loadGroups);

export const refreshStatus: () => void = coalesced(400, async () => {
  status.value = await daemon().status({ groups: false });
  if (!status.value.idle) refreshStatus();
});

export const tree = computed(() => {
  const sorted = (groups.value ?? []).toSorted((a, b) => a.level - b.level || nameOf(a).localeCompare(nameOf(b)));
  const grow = (path: string): Branch => {
    const own = sorted.filter(({ topic }) => (topic ?? "") === path);
    const branches = topics.value.filter((topic) => parentOf(topic.path) === path).map((topic) => grow(topic.path));
    return { path, groups: own, branches, unread: [...own, ...branches].reduce((sum, { unread }) => sum + unread, 0) };
  };
  return grow("");
});

/** The groups as they stand in the pane, from the top. */
export const inOrder = computed(() => {
  const walk = (branch: Branch): Group[] => [...branch.groups, ...branch.branches.flatMap(walk)];
  return walk(tree.value);
});
