/** Rules that say which groups a message goes to. Plain data, so that it can be sent to a worker. */
export type Split =
  /** Its name may hold `\1` and `\&`. */
  | { kind: "group"; name: string }
  | { kind: "junk" }
  /** The first of them that names a group, or all of them. */
  | { kind: "first" | "all"; splits: Split[] }
  | FieldRule
  | { kind: "methods"; methods: Method[] }
  /** `except` is a regexp over the names of groups that a reply does not follow its parent into. */
  | { kind: "parent"; except: string | null }
  | GroupRule
  | { kind: "script"; file: string }
  /** A rule that cannot be used. A message that reaches it goes to `bogus`. */
  | { kind: "broken"; why: string };

export interface FieldRule {
  kind: "field";
  /** From `fieldRegexp`. */
  regexp: string;
  /** Regexps that cancel a match that they overlap. */
  except: string[];
  split: Split;
  /** Where the user wrote it, for explanations. */
  place: string;
}

export interface Method {
  group: string;
  regexp: string;
  place: string;
}

/** Splitting by the parameters of groups. */
export interface GroupRule {
  kind: "groups";
  /** A regexp over ids, or a list of them. Null for all. */
  among: string | string[] | null;
  crosspost: boolean;
  otherwise: Split | null;
}

/** A split as it was read, with what is wrong in it. */
export interface ReadSplit {
  split: Split;
  problems: string[];
}

export const NOWHERE: Split = { kind: "all", splits: [] };

/** Where mail goes that the split has no group for. */
export const BOGUS = "bogus";
export const JUNK = "junk";

/** Every rule of a split, the nested ones too. */
export function rulesOf(split: Split): Split[] {
  if ("splits" in split) return [split, ...split.splits.flatMap(rulesOf)];
  if (split.kind === "field") return [split, ...rulesOf(split.split)];
  return split.kind === "groups" && split.otherwise ? [split, ...rulesOf(split.otherwise)] : [split];
}
