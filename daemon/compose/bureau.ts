import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { ComposeSettings, Identity } from "../../config/identities.ts";
import { excerpt } from "../../formats/errors.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { deleteDraft, draftById, type Draft, type DraftContent } from "../store/drafts.ts";

type Worker = typeof import("./worker.ts");
const WORKER = new URL("./worker.js", import.meta.url);

/** What drafts and the queue share: the settings, the drafts' folders, and whose turn it is to change a draft. */
export class Bureau {
  readonly parts: Pick<Parts, "store" | "servers" | "marks" | "offload">;
  settings: ComposeSettings;
  readonly #root: string;
  readonly #turns = new Map<number, Promise<unknown>>();

  constructor(root: string, settings: ComposeSettings, parts: Bureau["parts"]) {
    this.#root = root;
    this.settings = settings;
    this.parts = parts;
  }

  get idle(): boolean {
    return this.#turns.size === 0;
  }

  worker(): ReturnType<typeof this.parts.offload<Worker>> {
    return this.parts.offload<Worker>(WORKER, "urgent");
  }

  folderOf({ folder }: Pick<DraftContent, "folder">): string {
    return join(this.#root, folder);
  }

  draft(id: number): Draft {
    const draft = draftById(this.parts.store, id);
    if (!draft) throw new Refusal("unknown", `There is no draft ${id}. It may have been sent or discarded.`);
    return draft;
  }

  identity(name: string): Identity {
    const { identities } = this.settings;
    const identity = Object.hasOwn(identities, name) ? identities[name] : undefined;
    if (!identity) throw new Refusal("invalid", `There is no identity ${excerpt(name)} in the configuration.`);
    return identity;
  }

  /** The one named `default`, or else the first. */
  get defaultIdentity(): string {
    const names = Object.keys(this.settings.identities);
    const name = names.includes("default") ? "default" : names[0];
    if (name !== undefined) return name;
    const example = "identities: { default: { name: NAME, address: ADDRESS, smtp: { host: HOST } } }";
    throw new Refusal("conflict", `tidings does not know who you are. Add to the configuration: ${example}`);
  }

  /** The names of the servers that take posts. */
  get newsServers(): string[] {
    return this.parts.servers.all().flatMap(({ config }) => (config.type.posts ? [config.name] : []));
  }

  /** Runs `work` when no other is at work on that draft. */
  inTurn<Result>(id: number, work: () => Promise<Result> | Result): Promise<Result> {
    const result = (this.#turns.get(id) ?? Promise.resolve()).then(work);
    const over: Promise<unknown> = result
      .catch(() => {})
      .then(() => this.#turns.get(id) === over && this.#turns.delete(id));
    this.#turns.set(id, over);
    return result;
  }

  async settled(): Promise<void> {
    await Promise.all(this.#turns.values());
  }

  async remove(draft: Draft): Promise<void> {
    deleteDraft(this.parts.store, draft.id);
    await rm(this.folderOf(draft), { recursive: true, force: true });
  }
}
