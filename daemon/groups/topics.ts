import { limits } from "../../formats/limits.ts";
import { Refusal } from "../refusal.ts";
import { logChange } from "../store/changes.ts";
import { groupsUnder, updateGroup } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import {
  allTopics,
  deleteTopic,
  ensureTopic,
  lineage,
  saveTopic,
  topicByPath,
  type TopicRow,
} from "../store/topics.ts";
import { patchParameters, type Parameters } from "./parameters.ts";

export interface TopicPatch {
  /** Renames or moves the topic, with all that is in it. */
  path?: string;
  /** Its place among its siblings, from 1. */
  position?: number;
  parameters?: Parameters;
}

const parentOf = (path: string): string | null => lineage(path).at(-2) ?? null;
const isWithin = (path: string, topic: string): boolean => `${path}/`.startsWith(`${topic}/`);

export const TOPIC_LIMITS = `up to ${limits.topicDepth} names and ${limits.nameChars} characters`;

export function isTopicPath(path: string): boolean {
  const names = path.split("/");
  const wellFormed = (name: string): boolean => /^[^\p{Cc}\p{Cs}]+$/u.test(name) && name === name.trim();
  return path.length <= limits.nameChars && names.length <= limits.topicDepth && names.every(wellFormed);
}

/** A slash in a folder's name would read as a step down, so it becomes the division slash, which looks the same. */
export function topicPath(folders: string[]): string | undefined {
  const names = folders.slice(0, limits.topicDepth).map((name) => name.replaceAll("/", "∕").trim());
  const path = names.filter(isTopicPath).join("/");
  return isTopicPath(path) ? path : undefined;
}

/** Every topic, each followed by those below it, with its place among its siblings. */
export function topicTree(store: Store): TopicRow[] {
  const children = new Map<string | null, TopicRow[]>();
  for (const topic of allTopics(store)) {
    const siblings = children.get(parentOf(topic.path)) ?? [];
    siblings.push({ ...topic, position: siblings.length + 1 });
    children.set(parentOf(topic.path), siblings);
  }
  const below = (parent: string | null): TopicRow[] =>
    (children.get(parent) ?? []).flatMap((topic) => [topic, ...below(topic.path)]);
  return below(null);
}

export function createTopic(store: Store, path: string, patch: TopicPatch): void {
  if (topicByPath(store, path)) throw new Refusal("conflict", `There is already a topic "${path}".`);
  store.write(() => {
    ensureTopic(store, path);
    changeTopic(store, path, patch);
  });
}

export function changeTopic(
  store: Store,
  path: string,
  { path: target = path, position, parameters }: TopicPatch,
): void {
  const topic = requireTopic(store, path);
  if (target !== path && topicByPath(store, target))
    throw new Refusal("conflict", `There is already a topic "${target}".`);
  if (target !== path && isWithin(target, path)) throw new Refusal("invalid", `"${path}" cannot be moved into itself.`);
  store.write(() => {
    saveTopic(store, { ...topic, parameters: patchParameters(topic.parameters, parameters) });
    relocate(store, path, (old) => target + old.slice(path.length));
    ensureTopic(store, target);
    if (position !== undefined) place(store, target, position);
  });
}

/** What was in the topic moves up to its parent. */
export function removeTopic(store: Store, path: string): void {
  requireTopic(store, path);
  const parent = parentOf(path);
  const lifted = (old: string): string | null =>
    old === path ? parent : (parent === null ? "" : `${parent}/`) + old.slice(path.length + 1);
  store.write(() => {
    deleteTopic(store, path);
    relocate(store, path, lifted);
  });
}

function requireTopic(store: Store, path: string): TopicRow {
  const topic = topicByPath(store, path);
  if (!topic) throw new Refusal("unknown", `There is no topic "${path}".`);
  return topic;
}

/** Gives new paths to the topics and groups within `root`, and tells clients, since groups inherit from topics. */
function relocate(store: Store, root: string, move: (path: string) => string | null): void {
  const moving = allTopics(store).filter((topic) => isWithin(topic.path, root));
  for (const topic of moving) deleteTopic(store, topic.path);
  for (const topic of moving) {
    const path = move(topic.path) ?? "";
    if (!isTopicPath(path))
      throw new Refusal("invalid", `"${topic.path}" would get too long or deep a path (${TOPIC_LIMITS}).`);
    if (topicByPath(store, path)) throw new Refusal("conflict", `"${topic.path}" would take the place of "${path}".`);
    saveTopic(store, { ...topic, path });
  }
  for (const group of groupsUnder(store, root)) {
    updateGroup(store, group.id, { topic: move(group.topic ?? root) });
    logChange(store, { type: "group", group: group.fullName });
  }
}

function place(store: Store, path: string, position: number): void {
  const siblings = allTopics(store).filter((topic) => parentOf(topic.path) === parentOf(path) && topic.path !== path);
  siblings.splice(position - 1, 0, requireTopic(store, path));
  for (const [index, topic] of siblings.entries()) saveTopic(store, { ...topic, position: index + 1 });
}
