import { z } from "zod";
import type { Context } from "../../backend.ts";
import { activeNames } from "../active-file.ts";
import { unwritable } from "../file-error.ts";
import { parseStored } from "../stored-json.ts";
import { workOf, type Work } from "./work.ts";

const NOTE = "groups";
const Highs = z.array(z.tuple([z.string(), z.number()]));

/** A store's groups, empty ones too, each with the highest number it has had: in Gnus's active file, or else in notes. */
export class GroupList {
  readonly #file: string | undefined;
  readonly #context: Context;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(activeFile: string | undefined, context: Context) {
    this.#file = activeFile;
    this.#context = context;
  }

  async names(): Promise<string[]> {
    return this.#file === undefined ? [...this.#noted().keys()] : activeNames(this.#file);
  }

  /** Lists the group, takes `count` new numbers above `floor`, and gives the first of them. */
  async take(name: string, floor: number, count: number): Promise<number> {
    const file = this.#file;
    if (file !== undefined)
      return (await this.#edit((work) => work("takeInActive", file, name, floor, count))) - count + 1;
    const high = Math.max(floor, this.#noted().get(name) ?? 0);
    this.#note(this.#noted().set(name, high + count));
    return high + 1;
  }

  /** Gives a group's numbers to `target`, or with null forgets them. */
  async move(name: string, target: string | null): Promise<void> {
    const file = this.#file;
    if (file !== undefined) return this.#edit((work) => work("moveInActive", file, name, target));
    const highs = this.#noted();
    if (target !== null) highs.set(target, highs.get(name) ?? 0);
    highs.delete(name);
    this.#note(highs);
  }

  #edit<Result>(step: (work: Work) => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(() => step(workOf(this.#context)));
    this.#turn = result.catch(() => {});
    return result.catch((error: unknown) => {
      throw unwritable(`the active file ${this.#file}`, error);
    });
  }

  #noted(): Map<string, number> {
    return new Map(parseStored(Highs, this.#context.notes.get(NOTE) ?? null));
  }

  #note(highs: Map<string, number>): void {
    this.#context.notes.set(NOTE, JSON.stringify([...highs]));
  }
}
