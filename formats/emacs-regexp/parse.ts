import { limits } from "../limits.ts";
import { parseBracket } from "./bracket.ts";
import { casesOf } from "./case.ts";
import { categoryTest } from "./categories.ts";
import { syntaxTest, type SyntaxTable } from "./characters.ts";
import { badRegexp, type Cursor, sees, skip, take, takeCode } from "./cursor.ts";
import type { Anchor, CharTest, Repeat, Tree } from "./tree.ts";

type Parser = Cursor & {
  highestGroup: number;
  /** The groups around the cursor. A shy one is 0. */
  openGroups: number[];
  /** Equal literals share a test, so that matching asks it once. */
  literals: Map<number, Tree>;
};

const MOST_REPEATS = 0xffff;

const ANCHORS: Record<string, Anchor> = {
  "`": "textStart",
  // Point, which is at the start when a search begins.
  "=": "textStart",
  "'": "textEnd",
  b: "wordEdge",
  B: "notWordEdge",
  "<": "wordStart",
  ">": "wordEnd",
};

const ANY_BUT_NEWLINE: Tree = { kind: "char", test: (code) => code !== 0x0a };

export function parseRegexp(source: string, foldCase: boolean, table: SyntaxTable): Tree {
  const parser: Parser = { source, foldCase, table, at: 0, highestGroup: 0, openGroups: [], literals: new Map() };
  const tree = parseChoice(parser);
  if (parser.at < source.length) throw badRegexp(source, "has a \\) with no \\( before it");
  return tree;
}

function parseChoice(parser: Parser): Tree {
  const items = [parseSequence(parser)];
  while (skip(parser, "\\|")) items.push(parseSequence(parser));
  return { kind: "choice", items };
}

function atSequenceEnd(parser: Parser): boolean {
  return parser.at === parser.source.length || sees(parser, "\\|") || sees(parser, "\\)");
}

function parseSequence(parser: Parser): Tree {
  const items: Tree[] = skip(parser, "^") ? [{ kind: "anchor", anchor: "lineStart" }] : [];
  // Where the operand of a repetition would start. Without one, the operators are ordinary characters.
  let operand: number | undefined;
  let inLiteralRun = false;
  while (!atSequenceEnd(parser)) {
    const counts = operand === undefined ? undefined : parseCounts(parser);
    if (counts) {
      items.push({ kind: "repeat", body: { kind: "sequence", items: items.splice(operand ?? 0) }, ...counts });
      inLiteralRun = false;
      continue;
    }
    // Emacs does not repeat these four alone, but with the atom or run of literals before: `ab\b*` is `\(ab\b\)*`.
    const clings = take({ ...parser }, /\\[bB`']/y) !== null;
    const atom = parseAtom(parser);
    const isLiteral = atom.kind === "char" && atom.literal !== undefined;
    const continuesRun = inLiteralRun && isLiteral && !take({ ...parser }, /[*+?^]|\\\{/y);
    if (!clings && !continuesRun) operand = items.length;
    inLiteralRun = isLiteral;
    items.push(atom);
  }
  return { kind: "sequence", items };
}

function parseCounts(parser: Parser): Pick<Repeat, "min" | "max" | "lazy"> | undefined {
  if (skip(parser, "\\{")) return { ...parseInterval(parser), lazy: false };
  const operators = take(parser, /[*+?]+/y)?.[0];
  if (operators === undefined) return undefined;
  // A run of operators acts as one, in which a `?` that is not first means lazy.
  return {
    min: /^\?|\*/.test(operators) ? 0 : 1,
    max: /[*+]/.test(operators) ? Infinity : 1,
    lazy: operators.includes("?", 1),
  };
}

function parseInterval(parser: Parser): { min: number; max: number } {
  const found = take(parser, /(\d*)(?:,(\d*))?\\\}/y);
  if (!found) throw badRegexp(parser.source, "has a \\{ that is not of the form \\{2\\} or \\{2,5\\}");
  const min = Number(found[1]);
  const most = Number(found[2] || min);
  if (most > MOST_REPEATS) throw badRegexp(parser.source, `has a count above ${MOST_REPEATS}`);
  if (most < min) throw badRegexp(parser.source, "has a \\{ whose first count is above its second");
  return { min, max: found[2] === "" ? Infinity : most };
}

function parseAtom(parser: Parser): Tree {
  if (skip(parser, "\\")) return parseEscape(parser);
  if (skip(parser, "[")) return { kind: "char", test: parseBracket(parser) };
  if (skip(parser, ".")) return ANY_BUT_NEWLINE;
  const code = takeCode(parser, "ends too early");
  return code === 0x24 && atSequenceEnd(parser) ? { kind: "anchor", anchor: "lineEnd" } : literal(parser, code);
}

function literal(parser: Parser, code: number): Tree {
  const cases = parser.foldCase ? casesOf(code) : [code];
  const tree = parser.literals.get(code) ?? { kind: "char", literal: code, test: (other) => cases.includes(other) };
  parser.literals.set(code, tree);
  return tree;
}

function parseEscape(parser: Parser): Tree {
  const code = takeCode(parser, "ends in a backslash");
  const letter = String.fromCodePoint(code);
  const anchor = ANCHORS[letter];
  if (anchor) return { kind: "anchor", anchor };
  if (/[1-9]/.test(letter)) return backReference(parser, Number(letter));
  const designator = (): string => String.fromCodePoint(takeCode(parser, `needs a character after \\${letter}`));
  const set = (test: CharTest): Tree => ({ kind: "char", test: /[WSC]/.test(letter) ? (other) => !test(other) : test });
  switch (letter) {
    case "(":
      return parseGroup(parser);
    case "w":
    case "W":
      return set(syntaxTest("w", parser.table));
    case "s":
    case "S":
      return set(syntaxTest(designator(), parser.table));
    case "c":
    case "C":
      return set(categoryTest(designator()));
    case "_":
      if (skip(parser, "<")) return { kind: "anchor", anchor: "symbolStart" };
      if (skip(parser, ">")) return { kind: "anchor", anchor: "symbolEnd" };
      throw badRegexp(parser.source, "needs < or > after \\_");
    case "{":
      // With nothing to repeat it stands for itself, but has to be well formed all the same.
      parseInterval({ ...parser });
      return literal(parser, code);
    default:
      return literal(parser, code);
  }
}

function backReference(parser: Parser, number: number): Tree {
  if (number > parser.highestGroup || parser.openGroups.includes(number)) {
    throw badRegexp(parser.source, `has \\${number} before the end of any group ${number}`);
  }
  return { kind: "backReference", number };
}

function parseGroupNumber(parser: Parser): number {
  if (!skip(parser, "?")) return parser.highestGroup + 1;
  const found = take(parser, /([1-9]\d{0,8})?:/y);
  if (!found) throw badRegexp(parser.source, "has a \\(? that is not of the form \\(?: or \\(?1:");
  const number = Number(found[1] ?? 0);
  if (number > 0 && parser.openGroups.includes(number)) {
    throw badRegexp(parser.source, `has a group ${number} inside group ${number}`);
  }
  return number;
}

function parseGroup(parser: Parser): Tree {
  const number = parseGroupNumber(parser);
  parser.highestGroup = Math.max(parser.highestGroup, number);
  if (parser.openGroups.push(number) > limits.regexpDepth)
    throw badRegexp(parser.source, `is nested too deeply (the limit is ${limits.regexpDepth})`);
  const body = parseChoice(parser);
  if (!skip(parser, "\\)")) throw badRegexp(parser.source, "has a \\( that is never closed");
  parser.openGroups.pop();
  return number === 0 ? body : { kind: "group", number, body };
}
