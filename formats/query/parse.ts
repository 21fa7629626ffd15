import { limits } from "../limits.ts";
import type { Query, TextField } from "./query.ts";
import { conditionOf, isTextField } from "./terms.ts";
import { faultAt, tokensOf, type Token } from "./tokens.ts";
import { wordsOf } from "./words.ts";

interface Reading {
  source: string;
  tokens: Token[];
  position: number;
  terms: number;
}

interface Scope {
  depth: number;
  /** Set inside `subject:( ... )`. */
  field: TextField | null;
}

/** Reads the query language of docs/search.md. Throws a `FormatError` that points at the place. */
export function parseQuery(source: string): Query {
  if (source.length > limits.queryChars)
    throw faultAt(source, limits.queryChars, `it is longer than ${limits.queryChars} characters`);
  const reading = { source, tokens: tokensOf(source), position: 0, terms: 0 };
  const query = alternatives(reading, { depth: 0, field: null });
  const rest = peek(reading);
  if (rest.kind !== "end") throw faultAt(source, rest.at, "this parenthesis closes nothing");
  return query;
}

function peek({ tokens, position, source }: Reading, ahead = 0): Token {
  return tokens[position + ahead] ?? { kind: "end", at: source.length };
}

function take(reading: Reading): Token {
  const token = peek(reading);
  reading.position++;
  return token;
}

function isKeyword(token: Token, keyword: string): boolean {
  return token.kind === "text" && !token.quoted && token.text.toLowerCase() === keyword;
}

function startsTerm(token: Token): boolean {
  return token.kind !== "end" && token.kind !== ")" && !isKeyword(token, "or");
}

function joined(kind: "and" | "or", parts: Query[]): Query {
  const [only, other] = parts;
  if (only && !other) return only;
  return { kind, parts: parts.flatMap((part) => ("parts" in part && part.kind === kind ? part.parts : [part])) };
}

function alternatives(reading: Reading, scope: Scope): Query {
  const parts = [conjunction(reading, scope)];
  while (isKeyword(peek(reading), "or")) {
    take(reading);
    parts.push(conjunction(reading, scope));
  }
  return joined("or", parts);
}

function conjunction(reading: Reading, scope: Scope): Query {
  const parts = [term(reading, scope)];
  while (startsTerm(peek(reading))) {
    if (isKeyword(peek(reading), "and") && startsTerm(peek(reading, 1))) take(reading);
    parts.push(term(reading, scope));
  }
  // Signs are not indexed, so the "&" of "salt & pepper" must not spoil the search.
  const telling = parts.filter((part) => part.kind !== "phrase" || part.words.length > 0);
  return joined("and", telling.length > 0 ? telling : parts);
}

function term(reading: Reading, scope: Scope): Query {
  const token = take(reading);
  const fault = (problem: string): Error => faultAt(reading.source, token.at, problem);
  if (scope.depth > limits.queryDepth) throw fault(`it is nested deeper than ${limits.queryDepth}`);
  const inner = { ...scope, depth: scope.depth + 1 };
  if (token.kind === "-" || isKeyword(token, "not")) return { kind: "not", part: term(reading, inner) };
  if (token.kind === "(") {
    const query = alternatives(reading, inner);
    if (take(reading).kind !== ")") throw fault("this parenthesis is not closed");
    return query;
  }
  if (++reading.terms > limits.queryTerms) throw fault(`it has more than ${limits.queryTerms} terms`);
  if (token.kind === "field") return fieldTerm(reading, token.name, scope);
  if (isKeyword(token, "or")) throw fault('expected a word before "or"; to search for the word, put it in quotes');
  if (token.kind !== "text") throw fault("expected a word");
  return { kind: "phrase", field: scope.field, words: wordsOf(token.text), prefix: token.prefix };
}

function fieldTerm(reading: Reading, name: string, scope: Scope): Query {
  if (isTextField(name) && peek(reading).kind === "(") return term(reading, { ...scope, field: name });
  const value = take(reading);
  if (value.kind !== "text") throw faultAt(reading.source, value.at, `expected a value after "${name}:"`);
  if (isTextField(name)) return { kind: "phrase", field: name, words: wordsOf(value.text), prefix: value.prefix };
  const condition = conditionOf(name, value.text);
  if (typeof condition === "string") throw faultAt(reading.source, value.at, condition);
  return condition;
}
