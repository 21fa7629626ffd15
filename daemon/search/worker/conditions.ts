import { hashText } from "../../../formats/hash.ts";
import type { Phrase, Query, Term } from "../../../formats/query/query.ts";
import { compileWildmat } from "../../../formats/wildmat.ts";
import { LOW_SCORE, SPARED } from "../../marks/names.ts";
import type { GroupRow } from "../../store/groups.ts";
import type { Store } from "../../store/store.ts";

/** A query in SQL. The user's text is only ever in `values`. */
export interface Filter {
  /** An FTS5 expression that every match satisfies, if the query has one. It is `:match` in `values`. */
  match: string | undefined;
  /** What else must hold of a row of `documents`. */
  conditions: string[];
  values: Record<string, string | number>;
}

export interface Setting {
  store: Store;
  /** Only ids from `:low` to `:high` will be asked about. */
  bounded: boolean;
  /** `group:` can name a virtual group. Not so for a saved search, which could then depend on itself. */
  virtualGroups: boolean;
}

interface Compiling extends Setting {
  bind: (value: string | number) => string;
}

export function filterOf(query: Query, setting: Setting): Filter {
  const values: Filter["values"] = {};
  const bind = (value: string | number): string => {
    const name = `v${Object.keys(values).length}`;
    values[name] = value;
    return `:${name}`;
  };
  const parts = query.kind === "and" ? query.parts : [query];
  const match = parts.flatMap((part) => matchOf(part) ?? []).join(" AND ") || undefined;
  const conditions = parts.filter((part) => !matchOf(part)).map((part) => conditionOf(part, { ...setting, bind }));
  const deleted = setting.store.column<number>("SELECT id FROM groups WHERE deleted");
  if (deleted.length > 0) conditions.push(`documents.groupId NOT IN (${deleted.join()})`);
  return { match, conditions, values: match ? { ...values, match } : values };
}

/** `wordsOf` leaves no quote in a word, so nothing can get out of the string. */
export function anyOf(phrases: Phrase[]): string {
  const printed = phrases.map(
    ({ field, words, prefix }) => `${field ? `"${field}" : ` : ""}"${words.join(" ")}"${prefix ? " *" : ""}`,
  );
  return `(${printed.join(" OR ")})`;
}

/** Only a phrase or a choice of phrases goes to FTS5, whose parser has little room for nesting. */
function matchOf(query: Query): string | undefined {
  const parts = query.kind === "or" ? query.parts : [query];
  return parts.every((part): part is Phrase => part.kind === "phrase" && part.words.length > 0)
    ? anyOf(parts)
    : undefined;
}

function conditionOf(query: Query, compiling: Compiling): string {
  const match = matchOf(query);
  if (match) {
    const bounds = compiling.bounded ? "AND rowid BETWEEN CAST(:low AS INTEGER) AND CAST(:high AS INTEGER)" : "";
    return `documents.id IN (SELECT rowid FROM words WHERE words MATCH ${compiling.bind(match)} ${bounds})`;
  }
  if (query.kind === "not") return `NOT (${conditionOf(query.part, compiling)})`;
  if (!("parts" in query)) return termCondition(query, compiling);
  return `(${query.parts.map((part) => conditionOf(part, compiling)).join(query.kind === "and" ? " AND " : " OR ")})`;
}

function termCondition(term: Term, compiling: Compiling): string {
  const { bind } = compiling;
  const ofArticle = (condition: string): string =>
    `EXISTS (SELECT 1 FROM articles WHERE articles.id = documents.id AND ${condition})`;
  if (term.kind === "phrase") return "0";
  if (term.kind === "group") return groupCondition(term.pattern, compiling);
  if (term.kind === "mark") return ofArticle(markCondition(term.mark, compiling));
  if (term.kind === "id") {
    const [hash, id] = [hashText(term.messageId), term.messageId].map(bind);
    return `documents.id IN (SELECT id FROM articles WHERE idHash = ${hash} AND messageId = ${id})`;
  }
  const comparison = `${term.comparison} ${bind(term.value)}`;
  if (term.kind === "score") return ofArticle(`score ${comparison}`);
  // An article without a date has 0 for it.
  return `(documents.dateKey ${comparison} AND (documents.dateKey != 0 OR ${ofArticle("date IS NOT NULL")}))`;
}

/** As `shownMarks` has it. */
function markCondition(mark: string, { bind }: Compiling): string {
  const has = (name: string): string => `instr(char(9) || marks || char(9), ${bind(`\t${name}\t`)})`;
  if (mark !== "read" && mark !== LOW_SCORE) return has(mark);
  const isLow = `(low AND NOT ${has(SPARED)})`;
  return mark === "read" ? `(${has(mark)} OR ${isLow})` : isLow;
}

function groupCondition(pattern: string, { store, virtualGroups }: Compiling): string {
  const fits = compileWildmat([pattern]);
  const sql = "SELECT id, fullName, name, virtual FROM groups WHERE high > 0 ORDER BY id";
  const groups = store.all<Pick<GroupRow, "id" | "fullName" | "name" | "virtual">>(sql);
  const exact = groups.filter(({ fullName }) => fullName === pattern);
  // A pattern takes real groups only, or `group:*a*` would find all that some virtual group draws on.
  const isNamed = ({ fullName, name, virtual }: (typeof groups)[number]): boolean =>
    name === pattern || (!virtual && fits(pattern.includes(":") ? fullName : name));
  const named = exact.length > 0 ? exact : groups.filter(isNamed);
  const [real, virtual] = [0, 1].map((kind) =>
    named.flatMap((group) => (group.virtual === kind ? group.id : [])).join(),
  );
  const own = `documents.groupId IN (${real})`;
  if (!virtual || !virtualGroups) return own;
  return `(${own} OR documents.id IN (
    SELECT originId FROM articles JOIN links ON mirrorId = id WHERE groupId IN (${virtual})))`;
}
