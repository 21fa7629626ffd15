import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf } from "../../../formats/errors.ts";
import { ruleIds } from "../../../formats/score/edit.ts";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import type { Rule, RuleProblem, ScoreFile } from "../../../formats/score/rules.ts";
import type { Places } from "../folder-watch.ts";
import type { Script } from "../scripts/script-types.ts";
import type { Edition } from "../terms.ts";
import { applyEdits } from "./file-edits.ts";
import { findScoreFiles, findScripts, readFolder, readRuleFile, scoreFileName } from "./rule-files.ts";

export interface LoadedFile {
  text: string;
  version: string;
  file: ScoreFile;
  /** By the offset at which the rule starts. */
  ids: Map<number, string>;
}

export interface LoadedScript {
  name: string;
  version: string;
  script: Script;
}

export const digest = (text: string): string => createHash("sha256").update(text).digest("base64url").slice(0, 22);

/** The score files and scripts at one moment. What is unchanged since the book before is not parsed again. */
export class Book {
  readonly edition: Edition;
  readonly names: string[];
  readonly scripts: LoadedScript[] = [];
  readonly #folders: string[];
  readonly #files = new Map<string, LoadedFile | undefined>();
  readonly #earlier: Map<string, LoadedFile | undefined>;
  readonly #drafted: Map<string, string>;
  readonly #unreadable: RuleProblem[] = [];

  private constructor(edition: Edition, before: Book | undefined) {
    this.edition = edition;
    this.#earlier = before ? before.#files : new Map<string, undefined>();
    this.#drafted = applyEdits(edition.scoreDir, edition.draft?.edits ?? []).texts;
    const found = findScoreFiles(edition.scoreDir, (folder) => this.#attempt(folder, () => readFolder(folder)) ?? []);
    this.names = [...new Set([...found.names, ...this.#drafted.keys()])].sort();
    this.#folders = found.folders;
  }

  static async open(edition: Edition, before: Book | undefined): Promise<Book> {
    const book = new Book(edition, before);
    const { rulesDir, draft } = edition;
    const drafted = new Map(draft?.scripts.map(({ name, source }) => [name, source]));
    const found = book.#attempt(rulesDir, () => findScripts(rulesDir)) ?? [];
    for (const name of [...new Set([...found, ...drafted.keys()])].sort()) {
      const source = drafted.has(name) ? drafted.get(name) : book.#attempt(name, () => readRuleFile(rulesDir, name));
      if (typeof source !== "string") continue;
      const version = digest(source);
      const known = before?.scripts.find((other) => other.name === name && other.version === version);
      book.scripts.push(
        known ?? { name, version, script: await (await import("../scripts/load.ts")).loadScript(name, source) },
      );
    }
    return book;
  }

  resolve(written: string): string {
    return scoreFileName(this.edition.scoreDir, written);
  }

  load(name: string): LoadedFile | undefined {
    if (!this.#files.has(name)) {
      const text = this.#drafted.get(name) ?? this.#attempt(name, () => readRuleFile(this.edition.scoreDir, name));
      const known = this.#earlier.get(name);
      this.#files.set(name, text === undefined ? undefined : known?.text === text ? known : parse(name, text));
    }
    return this.#files.get(name);
  }

  idOf({ file, start }: Rule): string {
    return this.load(file)?.ids.get(start) ?? "";
  }

  textOf({ file, start, end }: Rule): string {
    return this.load(file)?.text.slice(start, end) ?? "";
  }

  /** Every file in the score folder, and all that they include. */
  allFiles(): LoadedFile[] {
    const names = new Set([...this.names, ...this.#files.keys()]);
    for (const name of names)
      for (const included of this.load(name)?.file.files ?? []) names.add(this.resolve(included));
    return [...names].flatMap((name) => this.load(name) ?? []);
  }

  problems(): RuleProblem[] {
    const inFiles = this.allFiles().flatMap(({ file }) => file.problems);
    return [...this.#unreadable, ...inFiles, ...this.scripts.flatMap(({ script }) => script.problems())];
  }

  /** Where the files are, those that are missing and those behind symbolic links too. */
  places(): Places {
    const { scoreDir, rulesDir } = this.edition;
    const paths = [
      ...Array.from(this.#files.keys(), (name) => resolve(scoreDir, name)),
      ...this.scripts.map(({ name }) => resolve(rulesDir, name)),
    ];
    const real = paths.filter((path) => existsSync(path)).map((path) => realpathSync(path));
    const files = [...paths, ...real];
    return {
      folders: [...new Set([scoreDir, rulesDir, ...this.#folders, ...files.map((path) => dirname(path))])],
      files,
    };
  }

  #attempt<Result>(file: string, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      this.#unreadable.push({
        file,
        line: null,
        message: `cannot be read: ${messageOf(error)}. The other rules still apply.`,
      });
      return undefined;
    }
  }
}

function parse(name: string, text: string): LoadedFile {
  const file = parseScoreFile(name, text);
  const ids = ruleIds(file.rules);
  return {
    text,
    version: digest(text),
    file,
    ids: new Map(file.rules.map((rule, index) => [rule.start, ids[index] ?? ""])),
  };
}

const books: { saved?: Book; drafted?: Book } = {};

/** The book of an edition. The worker keeps the latest of the saved rules, and the latest of a draft. */
export async function bookOf(edition: Edition): Promise<Book> {
  const slot = edition.draft ? "drafted" : "saved";
  const held = books[slot];
  const identity = ({ generation, draft }: Edition): string => JSON.stringify([generation, draft]);
  if (held && identity(held.edition) === identity(edition)) return held;

  const book = await Book.open(edition, books.saved);
  books[slot] = book;
  const inUse = new Set(Object.values(books).flatMap(({ scripts }) => scripts));
  for (const loaded of held?.scripts ?? []) if (!inUse.has(loaded)) loaded.script.dispose();
  return book;
}
