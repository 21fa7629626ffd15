import { covers, homeFileName, parseNamePattern, specificity, type NamePattern } from "./file-names.ts";
import { addTo } from "./probes.ts";
import type { ScoreFile } from "./rules.ts";

export { homeFileName };

export interface ScoredGroup {
  id: string;
  name: string;
  /** The files of its score-file parameter, resolved. */
  named: readonly string[];
}

export interface ScoreLibrary {
  /** Every *.SCORE and *.ADAPT under the score directory. An index is kept for each array, so never change one. */
  names: readonly string[];
  /** The name of the file that a `files`, `exclude-files` or `adapt-file` atom means. */
  resolve(written: string): string;
  load(name: string): ScoreFile | undefined;
}

interface NameIndex {
  /** Names without a wildcard, by the length of the group names that they can match. */
  plain: Map<number, NamePattern[]>;
  wild: NamePattern[];
}

/** Such an id is the name that Gnus gives a group of a secondary server, which patterns for bare names do not reach. */
const SECONDARY = /^nn(?!tp:)[a-z]+[:+]/;

const indexes = new WeakMap<readonly string[], NameIndex>();

/**
 * The files that apply to a group, each once. Where they disagree on a threshold, the later one wins.
 * An excluded file is there without its rules, because Gnus still heeds its thresholds and the files that it names.
 */
export function selectScoreFiles(group: ScoredGroup, library: ScoreLibrary): ScoreFile[] {
  const home = [homeFileName(group.id, "ADAPT"), homeFileName(group.id, "SCORE")];
  const others = matchingNames(group, library.names).filter((name) => !home.includes(name));
  const byName = [...others.sort().reverse(), ...home].sort((a, b) => specificity(a) - specificity(b));
  const files = withIncludes([...byName, ...group.named], library);
  const excluded = new Set(files.flatMap((file) => excludedBy(file, library)));
  return files.map((file) => (excluded.has(file.name) ? { ...file, rules: [] } : file));
}

function matchingNames(group: ScoredGroup, names: readonly string[]): string[] {
  const { plain, wild } = indexOf(names);
  const [id, bare] = [group.id.toLowerCase(), group.name.toLowerCase()];
  const reachesBare = !SECONDARY.test(id);
  const exact = [id, bare].flatMap(
    (name) => plain.get(name.length)?.filter(({ pieces }) => covers(pieces, name)) ?? [],
  );
  const matching = wild.filter(
    ({ pieces, negated }) => (covers(pieces, id) || (reachesBare && covers(pieces, bare))) !== negated,
  );
  return [...exact, ...matching].map((pattern) => pattern.name);
}

function indexOf(names: readonly string[]): NameIndex {
  const known = indexes.get(names);
  if (known) return known;
  const index: NameIndex = { plain: new Map(), wild: [] };
  for (const pattern of names.map(parseNamePattern)) {
    if (pattern.negated || pattern.pieces.length > 1) index.wild.push(pattern);
    else addTo(index.plain, pattern.pieces.join("").length, pattern);
  }
  indexes.set(names, index);
  return index;
}

/** A file comes after those that it includes, and one that is reached twice has its last place: so walk backwards. */
function withIncludes(names: string[], library: ScoreLibrary): ScoreFile[] {
  const files: ScoreFile[] = [];
  const seen = new Set<string>();
  const pending = [...names];
  for (let name; (name = pending.pop()) !== undefined;) {
    const file = seen.has(name) ? undefined : library.load(name);
    seen.add(name);
    if (!file) continue;
    files.push(file);
    if (file.adaptFile !== null) pending.push(library.resolve(file.adaptFile));
    for (const written of file.files) pending.push(library.resolve(written));
  }
  return files.reverse();
}

/** Gnus looks for an excluded file both in the score directory and beside the file that names it. */
function excludedBy(file: ScoreFile, library: ScoreLibrary): string[] {
  const folder = file.name.slice(0, file.name.lastIndexOf("/") + 1);
  return file.excludeFiles
    .flatMap((written) => (/^[/~]/.test(written) ? [written] : [written, folder + written]))
    .map((written) => library.resolve(written));
}
