import type { Logger } from "pino";
import type { SourceArticle } from "../../backends/backend.ts";
import { messageOf } from "../../formats/errors.ts";
import type { Parts } from "../parts.ts";
import type { Standing } from "../store/article-row.ts";
import { groupById, updateGroup, type GroupRow } from "../store/groups.ts";
import { groupsToScore, nextRequests, requestProvisional, settleRequests } from "../store/scores.ts";
import { applyScores } from "./apply.ts";
import { nextPage, prepare, withRelatives, type Hearing } from "./cases.ts";
import { FolderWatch } from "./folder-watch.ts";
import { learnSome } from "./learning.ts";
import type { Rules } from "./rules.ts";
import type { FirstScores } from "./terms.ts";

/** An editor saves in several steps. */
const SETTLING_TIME = 100;
/** Each lesson that is learnt rescores its group, so they are gathered for a while. */
const LEARNING_DELAY = 2000;
const HOUR = 3_600_000;
const RETRY_DELAY = 30_000;
const REQUESTS_AT_ONCE = 2000;

type Sources = Pick<Parts, "store" | "servers" | "activity">;

/** Keeps stored scores true to the rules, one step at a time. What is left to do is in the database. */
export class Scoring {
  readonly rules: Rules;
  readonly #sources: Sources;
  readonly #log: Logger;
  readonly #closing = new AbortController();
  readonly #watch = new FolderWatch(() => this.#later("files", SETTLING_TIME, () => this.refresh()));
  readonly #timers = new Map<string, NodeJS.Timeout>();
  /** Groups whose scores are from other rules, with how far the rescoring has come. */
  readonly #outdated = new Map<number, { hash: string; below: number; done: number }>();
  /** Groups that were empty when articles set out for them. A survey must not pass them over. */
  readonly #filling = new Set<number>();
  #working: Promise<void> | undefined;
  #woken = false;
  #learningDue = true;
  /** Why scoring is held up, if it is. */
  error: string | null = null;

  constructor(rules: Rules, sources: Sources, log: Logger) {
    this.rules = rules;
    this.#sources = sources;
    this.#log = log;
    this.#watch.set({ folders: [rules.edition.scoreDir, rules.edition.rulesDir], files: [] });
    const refresh = (): void => this.#later("settings", 0, () => this.refresh());
    sources.store.on("settings", refresh).on("topics", refresh);
    sources.store.on("scoreRequests", () => this.#wake());
    sources.store.on("lessons", () => this.#later("lessons", LEARNING_DELAY, () => void this.settled()));
  }

  get idle(): boolean {
    return !this.#working && ["files", "settings", "lessons"].every((name) => !this.#timers.has(name));
  }

  /** Reads the rules again, and rescores what they change. */
  refresh(): void {
    this.rules.outdate();
    this.#wake();
    // Rules can depend on the day.
    this.#later("day", HOUR, () => this.refresh());
  }

  /** Resolves once every stored score is up to date and all lessons are learnt. */
  async settled(): Promise<void> {
    this.#learningDue = true;
    this.#wake();
    await this.#working;
  }

  /** Resolves when the work that is under way is over. */
  async scored(): Promise<void> {
    await this.#working;
  }

  /** Scores articles before they are stored, if their overviews are enough. Otherwise they are scored just after. */
  async firstScores(group: GroupRow, articles: SourceArticle[]): Promise<FirstScores | undefined> {
    const { rules } = this;
    const { edition } = rules;
    if (group.total === 0) this.#filling.add(group.id);
    try {
      const { hash, simple, adaptive } = await rules.planOf(group, edition);
      // The batch before this one may have been stored meanwhile.
      const now = groupById(this.#sources.store, group.id);
      if (now?.total === 0 && rules.isCurrent(edition))
        this.#adopt(now, { rulesHash: hash, adaptive: Number(adaptive) });
      if (!simple || hash === "") return simple ? { hash, standings: new Map() } : undefined;
      const { standings, ...traces } = await rules.score(
        "prescore",
        edition,
        rules.scored(group),
        articles.map(({ overview }) => overview),
      );
      rules.note(traces);
      const paired = articles.flatMap((article, index): [SourceArticle, Standing][] =>
        standings[index] ? [[article, standings[index]]] : [],
      );
      return rules.isCurrent(edition) ? { hash, standings: new Map(paired) } : undefined;
    } catch (error) {
      this.#log.warn(`Articles are stored before they are scored: ${messageOf(error)}`);
      return undefined;
    }
  }

  close(): void {
    this.#closing.abort();
    this.#watch.set({ folders: [], files: [] });
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }

  #later(name: string, delay: number, work: () => void): void {
    if (this.#timers.has(name) || this.#closing.signal.aborted) return;
    const fire = (): void => {
      this.#timers.delete(name);
      work();
    };
    this.#timers.set(name, setTimeout(fire, delay));
  }

  #wake(): void {
    this.#woken = true;
    this.#working ??= this.#work();
  }

  async #work(): Promise<void> {
    try {
      do {
        await this.#sources.store.turn();
        this.#closing.signal.throwIfAborted();
        this.#woken = false;
      } while ((await this.#step()) || this.#woken);
      this.error = null;
    } catch (error) {
      this.error = `Scoring is held up: ${messageOf(error)}`;
      if (!this.#closing.signal.aborted) this.#log.error(this.error);
      this.#later("retry", RETRY_DELAY, () => this.refresh());
    }
    this.#working = undefined;
    for (const { kind, group } of this.#sources.activity.jobs)
      if (kind === "score") this.#sources.activity.end(kind, group);
  }

  /** Does the most pressing piece of work. Says whether there was any. */
  async #step(): Promise<boolean> {
    if (!this.rules.isSurveyed) return this.#survey();
    if (await this.#scoreRequested()) return true;
    if (this.#learningDue && (await learnSome(this.#sources.store, this.rules))) return true;
    this.#learningDue = false;
    return (await this.#rescoreSome()) || this.#keepUp();
  }

  async #survey(): Promise<true> {
    const { store } = this.#sources;
    const { plans, places } = await this.rules.survey(groupsToScore(store, [...this.#filling]));
    this.#closing.signal.throwIfAborted();
    if (this.#watch.set(places)) this.rules.outdate();
    store.jot(() => {
      for (const [id, { hash, adaptive }] of plans) {
        const group = groupById(store, id);
        if (!group) continue;
        const current = group.rulesHash === hash || group.total === 0;
        this.#adopt(group, { rulesHash: current ? hash : null, adaptive: Number(adaptive) });
        // A local file that could not be read gets another try. Remote bodies are scored as they come.
        if (!this.rules.scored(group).remote && !group.virtual) requestProvisional(store, id);
        if (current) this.#outdated.delete(id);
        else if (this.#outdated.get(id)?.hash !== hash)
          this.#outdated.set(id, { hash, below: Number.MAX_SAFE_INTEGER, done: 0 });
      }
    });
    return true;
  }

  #adopt(group: GroupRow, fields: Pick<GroupRow, "rulesHash" | "adaptive">): void {
    const { store } = this.#sources;
    if (group.rulesHash !== fields.rulesHash || group.adaptive !== fields.adaptive)
      store.jot(() => updateGroup(store, group.id, fields));
  }

  async #scoreRequested(): Promise<boolean> {
    const { store } = this.#sources;
    const requests = nextRequests(store, REQUESTS_AT_ONCE);
    if (!requests) return false;
    const hearing = await this.#hearing(requests.groupId);
    const done =
      !hearing || (await this.#score(hearing, withRelatives(store, hearing.plan, requests.articleIds), "arrival"));
    if (done) store.jot(() => settleRequests(store, requests));
    return true;
  }

  async #rescoreSome(): Promise<boolean> {
    const { store } = this.#sources;
    const [next] = this.#outdated;
    if (!next) return false;
    const [id, progress] = next;
    const hearing = await this.#hearing(id);
    const { ids, below } = hearing
      ? nextPage(store, hearing.group, hearing.plan, progress.below)
      : { ids: [], below: null };
    if (hearing && !(await this.#score(hearing, ids, "rescore"))) return true;
    // Groups take turns, so that a small one does not wait for a large one.
    this.#outdated.delete(id);
    progress.done += ids.length;
    if (hearing)
      this.#sources.activity.report("score", hearing.group.fullName, {
        done: progress.done,
        total: hearing.group.total,
      });
    if (below !== null) this.#outdated.set(id, { ...progress, below });
    else store.jot(() => updateGroup(store, id, { rulesHash: progress.hash }));
    return true;
  }

  async #hearing(groupId: number): Promise<Hearing | undefined> {
    const { rules } = this;
    const { edition } = rules;
    const group = groupById(this.#sources.store, groupId);
    return group && { sources: this.#sources, rules, edition, group, plan: await rules.planOf(group, edition) };
  }

  /** Says whether it was done: if the rules changed meanwhile, the results are dropped. */
  async #score(hearing: Hearing, ids: number[], occasion: "arrival" | "rescore"): Promise<boolean> {
    const { rules, edition, group } = hearing;
    if (ids.length === 0) return this.#stillHolds(hearing);
    const { changed, ...traces } = await rules.score(
      "judge",
      edition,
      rules.scored(group),
      await prepare(hearing, ids),
      occasion,
    );
    if (!(await this.#stillHolds(hearing))) return false;
    rules.note(traces);
    await applyScores(this.#sources.store, changed, this.#closing.signal);
    return true;
  }

  /** The rules are read again at every sync, and mostly turn out the same. */
  async #stillHolds({ rules, edition, group, plan }: Hearing): Promise<boolean> {
    return rules.isCurrent(edition) || (await this.#hearing(group.id))?.plan.hash === plan.hash;
  }

  /** Expires temporary entries, but only when all articles that could have renewed them are in. */
  async #keepUp(): Promise<boolean> {
    const used = this.#sources.activity.jobs.every(({ kind }) => kind !== "sync") && this.rules.takeUsed();
    if (!used || used.size === 0) return false;
    const { changed, problems } = await this.rules.edit("keepUpFiles", this.rules.edition, used);
    this.rules.note({ problems });
    if (changed) this.rules.outdate();
    return true;
  }
}
