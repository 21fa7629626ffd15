import { fold } from "../../formats/fold.ts";
import { contains, type Range } from "../../formats/ranges.ts";
import { overviewOfRow, Shelf, shownMarks, type ListedRow } from "../store/article-row.ts";

/** Which of a group's articles a list shows. All the conditions must hold. */
export interface Selection {
  /** `unread` (which takes ticked articles too), `all`, or a mark. */
  show: string;
  hidden: boolean;
  marks: string[];
  withoutMarks: string[];
  articles?: Range;
  from?: string;
  to?: string;
  subject?: string;
  since?: number;
  before?: number;
}

export function shelvesOf({ show, hidden }: Pick<Selection, "show" | "hidden">): number[] {
  if (show === "unread") return hidden ? [Shelf.wanted, Shelf.hiddenWanted] : [Shelf.wanted];
  return hidden ? Object.values(Shelf) : [Shelf.wanted, Shelf.done];
}

export function requiredMarks({ show, marks }: Selection): string[] {
  return show === "unread" || show === "all" ? marks : [show, ...marks];
}

export function selector(selection: Selection): (row: ListedRow) => boolean {
  const { articles, withoutMarks, from, to, subject, since, before } = selection;
  const shelves = shelvesOf(selection);
  const recipients = (row: ListedRow): string => {
    const { to = "", cc = "" } = overviewOfRow(row).extra;
    return `${to}\n${cc}`;
  };
  const holding = (part: string | undefined, text: (row: ListedRow) => string): ((row: ListedRow) => boolean)[] => {
    const folded = fold(part ?? "");
    return folded === "" ? [] : [(row) => fold(text(row)).includes(folded)];
  };
  const conditions = [
    ({ shelf }: ListedRow) => shelves.includes(shelf),
    ({ number }: ListedRow) => !articles || contains(articles, number),
    ({ date }: ListedRow) => since === undefined || (date !== null && date >= since),
    ({ date }: ListedRow) => before === undefined || (date !== null && date < before),
    ...requiredMarks(selection).map((mark) => (row: ListedRow) => shownMarks(row).includes(mark)),
    ...withoutMarks.map((mark) => (row: ListedRow) => !shownMarks(row).includes(mark)),
    ...holding(from, (row) => `${row.sender}\n${row.senderAddress}`),
    ...holding(to, recipients),
    ...holding(subject, (row) => row.subject),
  ];
  return (row) => conditions.every((holds) => holds(row));
}
