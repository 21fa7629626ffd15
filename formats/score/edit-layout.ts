import { FormatError } from "../errors.ts";
import type { Form, Place } from "../lisp/datum.ts";
import { LispError, readForms } from "../lisp/read.ts";
import {
  appendItems,
  applySplices,
  hasComments,
  indentOfItems,
  indentTo,
  type List,
  removeItems,
  type Splice,
} from "../lisp/splice.ts";
import type { Key } from "./rules.ts";

/** A score file as it is written: one list of atoms, advanced rules and sections, which hold a key's entries. */
export interface Layout {
  text: string;
  root: List;
  /** Each entry and each item of the root, by its start. */
  lists: Map<number, { list: List; parent: List }>;
}

/** A text that has no list yet is given an empty one. */
export function readLayout(text: string): Layout {
  const root = readRoot(text);
  if (!root) return readLayout(`${text}${text === "" || text.endsWith("\n") ? "" : "\n"}()\n`);
  const isBracketed = text[root.start] === "(";
  if (root.type === "list" && root.items.length === 0 && !isBracketed)
    return readLayout(applySplices(text, [{ ...root, text: "()" }]));
  if (root.type !== "list" || root.tail || root.items[0]?.type === "string" || root.items[0]?.type === "symbol")
    throw unreadable(root.line, 'expected one list around all the rules, as in (("from" ("Ada" 10)))');
  const lists: Layout["lists"] = new Map();
  for (const element of listsIn(root)) {
    lists.set(element.start, { list: element, parent: root });
    if (keyOf(element) !== undefined)
      for (const list of listsIn(element)) lists.set(list.start, { list, parent: element });
  }
  return { text, root, lists };
}

function readRoot(text: string): Form | undefined {
  try {
    return readForms(text)[0];
  } catch (error) {
    throw error instanceof LispError ? unreadable(error.line, error.message) : error;
  }
}

function unreadable(line: number, cause: string): FormatError {
  return new FormatError(`the score file cannot be changed until line ${line} is mended: ${cause}`);
}

function listsIn(list: List): List[] {
  return list.items.filter((item) => item.type === "list");
}

function keyOf(element: List): string | undefined {
  const [first] = element.items;
  return first?.type === "string" ? first.value.toLowerCase() : undefined;
}

/** Only the first section for a key counts, and only the first atom of a name. */
export function findSection({ root }: Layout, key: Key): List | undefined {
  return listsIn(root).find((element) => keyOf(element) === key && !element.tail);
}

export function findAtoms({ root }: Layout, name: string): List[] {
  return listsIn(root).filter(({ items: [first] }) => first?.type === "symbol" && first.name === name);
}

export function listAt(layout: Layout, place: Place): { list: List; parent: List } {
  const found = layout.lists.get(place.start);
  if (found?.list.end === place.end) return found;
  throw new FormatError(`the rule is no longer on line ${place.line}: list the rules again`);
}

/** Adds an atom, an advanced rule or a section. */
export function withElement(layout: Layout, printed: string): string {
  return applySplices(layout.text, appendItems(layout.text, layout.root, [printed], rootIndent(layout)));
}

export function withEntries(layout: Layout, key: Key, printed: readonly string[]): string {
  const { text, root } = layout;
  const section = findSection(layout, key);
  const indents = listsIn(root).map((other) => (keyOf(other) === undefined ? undefined : indentOfItems(text, other)));
  const usual = indents.find((indent) => indent !== undefined) ?? `${rootIndent(layout)} `;
  if (!section) return withElement(layout, `("${key}"${printed.map((entry) => `\n${usual}${entry}`).join("")})`);
  const first = section.items[1];
  const indent = indentOfItems(text, section) ?? (first && indentTo(text, first.start)) ?? usual;
  return applySplices(text, appendItems(text, section, printed, indent));
}

function rootIndent({ text, root }: Layout): string {
  return indentOfItems(text, root) ?? indentTo(text, root.items[0]?.start ?? root.start + 1) ?? " ";
}

/** A section goes with its last entry, unless it holds a comment or keeps a later section from counting. */
export function removeLists(layout: Layout, places: readonly Place[]): Splice[] {
  const { text, root } = layout;
  const doomed = new Set<Form>(places.map((place) => listAt(layout, place).list));
  const sections = listsIn(root).filter((element) => keyOf(element) !== undefined);
  const splices = sections.flatMap((section) => {
    const isEmptied = section.items.length > 1 && section.items.slice(1).every((entry) => doomed.has(entry));
    const isTwin = (other: List): boolean => other !== section && keyOf(other) === keyOf(section);
    if (!isEmptied || hasComments(text, section) || sections.some(isTwin)) return removeItems(text, section, doomed);
    doomed.add(section);
    return [];
  });
  return splices.concat(removeItems(text, root, doomed));
}
