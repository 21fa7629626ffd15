// The types of "tidings/script". Only types belong here, and no imports: declarations.ts copies this file's text.

/** What is known of an article without its message. All text is decoded. */
export interface Overview {
  /** The group's id, such as "nnml:talk". */
  readonly group: string;
  readonly number: number;
  /** With its angle brackets. */
  readonly messageId: string;
  readonly subject: string;
  readonly from: { readonly name: string; readonly address: string };
  /** The whole header, or "". */
  readonly to: string;
  /** The whole header, or "". */
  readonly cc: string;
  /** In UTC, such as "2024-03-01T12:00:00.000Z". */
  readonly date: string | null;
  /** The Message-IDs of its ancestors, oldest first. */
  readonly references: readonly string[];
  readonly lines: number;
  readonly bytes: number;
  /** Its page on the web. */
  readonly link: string | null;
}

export interface Article extends Overview {
  /** The article that this one answers, if the group has it. */
  readonly parent: Overview | null;
  /** The body as plain text. To read it, a script says `export const needs = ["text"]`. */
  readonly text: string;
  /** The first header of this name, in any case, decoded. "" if there is none. */
  readonly header: (name: string) => string;
  /** Every header of this name, in the message's order. */
  readonly headers: (name: string) => string[];
}

export interface Group {
  readonly id: string;
  readonly server: string;
  readonly name: string;
  readonly topic: string | null;
  /** Its own over those of its topics. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

/** What to add to the score, and marks to add, such as "tick" or "label:work". */
export type Result = number | { score?: number; add?: readonly string[] } | null | undefined;

/** A script's default export. */
export type Rule = (article: Article, group: Group) => Result;

/** What a script can list in `export const needs`. */
export type Need = "text" | "headers" | "parent";
