import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Context, GroupInfo } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { activeNames } from "../active-file.ts";
import { nameFolders, type NamedFolder } from "./group-names.ts";
import { walkTree, type Folder } from "./tree.ts";
import { workOf } from "./work.ts";

export interface Layout {
  root: string;
  activeFile?: string | undefined;
  /** The root is itself the only group. */
  single?: boolean;
  /** As in MH, a folder is a group whatever it holds. */
  everyFolder?: boolean;
}

/** Which folder of a store is which group, as last seen. */
export class GroupFolders {
  readonly layout: Layout;
  readonly #context: Context;
  readonly #refreshed: (tree: Folder[]) => void;
  #tree: Folder[] = [];
  #named = new Map<string, NamedFolder>();
  #groupByPath = new Map<string, string>();

  constructor(layout: Layout, context: Context, refreshed: (tree: Folder[]) => void) {
    this.layout = layout;
    this.#context = context;
    this.#refreshed = refreshed;
  }

  async refresh(signal: AbortSignal): Promise<GroupInfo[]> {
    const { root, activeFile, single } = this.layout;
    const active = activeFile === undefined ? [] : await activeNames(activeFile);
    const tree = await walkTree(this.layout, this.#tree, workOf(this.#context), signal);
    const top = tree[0] ?? null;
    const named = single ? new Map([[basename(root), { folder: top, listed: true }]]) : nameFolders(tree, active);
    await this.#noteFilled(named, signal);
    [this.#tree, this.#named] = [tree, named];
    for (const [name, group] of this.#named) group.listed = this.#isGroup(name, group, active);
    const listed = [...this.#named].filter(([, group]) => group.listed);
    this.#groupByPath = new Map(listed.flatMap(([name, { folder }]) => (folder ? [[folder.path, name]] : [])));
    this.#refreshed(this.#tree);
    if (listed.length === 0 && top?.articles) {
      throw new SourceError("broken", `${root} holds articles, not groups: set "directory" to the folder above it`);
    }
    return listed.map(([name, { folder }]) => ({ name, estimate: folder?.articles ?? 0 }));
  }

  get(name: string): NamedFolder | undefined {
    return this.#named.get(name);
  }

  /** Looks at the disk only if the name has no folder yet. */
  async find(name: string, signal: AbortSignal): Promise<NamedFolder | undefined> {
    if (!this.#named.get(name)?.folder) await this.refresh(signal);
    return this.#named.get(name);
  }

  groupAt(path: string): string | undefined {
    return this.#groupByPath.get(path);
  }

  /** The folders that are groups. */
  paths(): string[] {
    return [...this.#groupByPath.keys()];
  }

  /** Settles whether a folder without articles is a group, which its contents cannot always tell. */
  declare(name: string, isGroup: boolean | undefined): void {
    this.#context.notes.set(noteOn(name), isGroup === undefined ? undefined : isGroup ? "yes" : "no");
  }

  noFolder(group: string): SourceError {
    const message = `${this.layout.root} has no folder for the group ${group}: it may have been renamed or deleted`;
    return new SourceError("gone", message);
  }

  /** A folder that has held articles stays a group, or the going of its last one would never be reported. */
  async #noteFilled(named: Map<string, NamedFolder>, signal: AbortSignal): Promise<void> {
    for (const [name, { folder }] of named) {
      if (!folder?.articles || this.#context.notes.get(noteOn(name)) === "yes") continue;
      this.declare(name, true);
      // Each note waits for the disk.
      await setImmediate();
      signal.throwIfAborted();
    }
  }

  #isGroup(name: string, { folder, listed }: NamedFolder, active: string[]): boolean {
    const note = this.#context.notes.get(noteOn(name));
    if (note === "no" && !folder?.articles) return active.includes(name);
    return listed || note === "yes" || this.layout.everyFolder === true;
  }
}

const noteOn = (group: string): string => `held articles ${group}`;
