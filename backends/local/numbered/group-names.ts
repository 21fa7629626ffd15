import type { Folder } from "./tree.ts";

export interface NamedFolder {
  /** Null for a group that only the active file knows. */
  folder: Folder | null;
  listed: boolean;
}

/** Gives each folder below the top its group name. A name is only ever looked up, so none can lead out of the store. */
export function nameFolders(tree: readonly Folder[], active: readonly string[]): Map<string, NamedFolder> {
  const activeBySpelling = new Map(active.map((name) => [spellingOnDisk(name), name]));
  const named = new Map<string, NamedFolder>();
  const isActive = new Set(active);
  // Of `a.b` and `a/b`, Gnus takes the first.
  for (const folder of tree.slice(1).sort((a, b) => a.steps.length - b.steps.length)) {
    const dotted = folder.steps.join(".");
    const usual = isActive.has(dotted) ? dotted : (activeBySpelling.get(dotted) ?? dotted);
    const name = named.has(usual) ? folder.steps.join("/") : usual;
    named.set(name, { folder, listed: folder.isGroup || isActive.has(name) });
  }
  for (const name of active) if (!named.has(name)) named.set(name, { folder: null, listed: true });
  return named;
}

/** Gnus writes `_` for a slash, and for a dot that follows a dot. */
export function spellingOnDisk(name: string): string {
  return name.replace(/\/|(?<=\.)\./g, "_");
}
