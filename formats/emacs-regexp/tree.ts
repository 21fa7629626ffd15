/** Whether a code point belongs to a set. */
export type CharTest = (code: number) => boolean;

export type Anchor =
  | "lineStart"
  | "lineEnd"
  | "textStart"
  | "textEnd"
  | "wordStart"
  | "wordEnd"
  | "wordEdge"
  | "notWordEdge"
  | "symbolStart"
  | "symbolEnd";

export type Repeat = { kind: "repeat"; body: Tree; min: number; max: number; lazy: boolean };

/** A parsed regexp. Case folding is already part of each `test`. */
export type Tree =
  | { kind: "char"; test: CharTest; literal?: number }
  | { kind: "anchor"; anchor: Anchor }
  | { kind: "sequence"; items: Tree[] }
  | { kind: "choice"; items: Tree[] }
  | { kind: "group"; number: number; body: Tree }
  | { kind: "backReference"; number: number }
  | Repeat;
