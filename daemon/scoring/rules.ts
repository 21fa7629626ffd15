import { readdirSync } from "node:fs";
import type { Offload } from "../../backends/backend.ts";
import type { RuleSettings } from "../../config/config.ts";
import { codeOf } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import { printRuleProblem } from "../../formats/score/problem.ts";
import type { RuleProblem } from "../../formats/score/rules.ts";
import { parseParameters, topicParameters, type Parameters } from "../groups/parameters.ts";
import type { GroupRow } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";
import { NO_RULES, type Edition, type Plan, type ScoredGroup, type Survey, type Traces } from "./terms.ts";

type Caller<Module> = ReturnType<typeof callerOf<Module>>;
const callerOf = <Module>(offload: Offload, module: URL): ReturnType<typeof offload<Module>> => offload<Module>(module);

/** A fault that showed only when a rule ran, with the version of its file. */
type Sighting = RuleProblem & { version: string | undefined };
/** No server can have this name. */
const NOTE = ["#scoring", "problems"] as const;

export interface RulesSurroundings {
  store: Store;
  /** Into the one scoring worker. */
  offload: Offload;
  now: () => number;
  isRemote: (server: string) => boolean;
}

/** The main thread's knowledge of the rules, which themselves live in the scoring worker. */
export class Rules {
  readonly score: Caller<typeof import("./worker/score.ts")>;
  readonly edit: Caller<typeof import("./worker/edit.ts")>;
  readonly describe: Caller<typeof import("./worker/describe.ts")>;
  readonly #around: RulesSurroundings;
  readonly #settings: RuleSettings;
  #generation = 0;
  #survey: Survey = { plans: new Map(), problems: [], versions: new Map(), places: { folders: [], files: [] } };
  #surveyed = -1;
  #sightings: Sighting[];
  #used = new Map<string, Set<string>>();

  constructor(settings: RuleSettings, around: RulesSurroundings) {
    this.#settings = settings;
    this.#around = around;
    this.score = callerOf(around.offload, new URL("./worker/score.js", import.meta.url));
    this.edit = callerOf(around.offload, new URL("./worker/edit.js", import.meta.url));
    this.describe = callerOf(around.offload, new URL("./worker/describe.js", import.meta.url));
    this.#sightings = JSON.parse(readNote(around.store, ...NOTE) ?? "[]") as Sighting[];
  }

  get edition(): Edition {
    return {
      ...this.#settings,
      database: this.#around.store.file,
      generation: this.#generation,
      now: this.#around.now(),
    };
  }

  /** The files or the groups' parameters may have changed. */
  outdate(): void {
    this.#generation++;
  }

  get isSurveyed(): boolean {
    return this.#surveyed === this.#generation;
  }

  isCurrent({ generation }: Edition): boolean {
    return generation === this.#generation;
  }

  /** Reads the rules again, and gives what they ask of each group. */
  async survey(groups: GroupRow[]): Promise<Survey> {
    const { edition } = this;
    const scored = groups.map((group) => this.scored(group));
    this.#survey = hasRules(edition) ? await this.score("survey", edition, scored) : emptySurvey(edition, scored);
    this.#surveyed = edition.generation;
    return this.#survey;
  }

  async planOf(group: GroupRow, edition: Edition): Promise<Plan> {
    const { plans } =
      edition.generation === this.#surveyed && !edition.draft ? this.#survey : { plans: new Map<number, Plan>() };
    const plan = plans.get(group.id) ?? (await this.#plan(edition, this.scored(group)));
    plans.set(group.id, plan);
    return plan;
  }

  scored(group: GroupRow): ScoredGroup {
    const { id: groupId, fullName: id, server, name, topic } = group;
    return {
      groupId,
      id,
      server,
      name,
      topic,
      parameters: scoringParameters(this.#around.store, group),
      remote: this.#around.isRemote(server),
      virtual: group.virtual === 1,
    };
  }

  problems(): RuleProblem[] {
    const { problems, versions } = this.#survey;
    const seen = this.#sightings.filter(({ file, version }) => versions.get(file) === version);
    const all = [...problems, ...seen].map(({ file, line, message }) => ({ file, line, message }));
    return [...new Map(all.map((problem) => [printRuleProblem(problem), problem])).values()].slice(
      0,
      limits.ruleProblems,
    );
  }

  /** Keeps what came up as rules were applied. Problems outlast a restart, since the scores do. */
  note({ used, problems }: Partial<Traces>): void {
    for (const [file, ids] of used ?? []) this.#used.set(file, new Set([...(this.#used.get(file) ?? []), ...ids]));
    const { versions } = this.#survey;
    const fresh = (problems ?? []).map((problem) => ({ ...problem, version: versions.get(problem.file) }));
    const lasting = [...this.#sightings, ...fresh].filter(({ file, version }) => versions.get(file) === version);
    const distinct = [...new Map(lasting.map((each) => [`${each.file}\n${each.line}`, each])).values()].slice(
      -limits.ruleProblems,
    );
    if (fresh.length === 0 || JSON.stringify(distinct) === JSON.stringify(this.#sightings)) return;
    this.#sightings = distinct;
    writeNote(this.#around.store, ...NOTE, JSON.stringify(distinct));
  }

  /** The files that were applied since the last call, each with the temporary entries that matched. */
  takeUsed(): Map<string, Set<string>> {
    const used = this.#used;
    this.#used = new Map();
    return used;
  }

  async #plan(edition: Edition, group: ScoredGroup): Promise<Plan> {
    return hasRules(edition) ? this.score("plan", edition, group) : emptyPlan(group);
  }
}

/** Without any rules, no worker is started. */
function hasRules({ draft, scoreDir, rulesDir }: Edition): boolean {
  return draft !== undefined || !isEmpty(scoreDir) || !isEmpty(rulesDir);
}

function emptyPlan({ parameters }: ScoredGroup): Plan {
  return { ...NO_RULES, adaptive: Boolean(parameters.adaptive) };
}

function emptySurvey({ scoreDir, rulesDir }: Edition, groups: ScoredGroup[]): Survey {
  const plans = new Map(groups.map((group) => [group.groupId, emptyPlan(group)]));
  return { plans, problems: [], versions: new Map(), places: { folders: [scoreDir, rulesDir], files: [] } };
}

export function scoringParameters(store: Store, group: GroupRow): Parameters {
  // What a virtual group's topic says has reached its articles through their own groups, if it was meant to.
  const inherited = group.virtual ? {} : topicParameters(store, group.topic);
  return { ...inherited, ...parseParameters(group.parameters) };
}

function isEmpty(folder: string): boolean {
  try {
    return readdirSync(folder).length === 0;
  } catch (error) {
    return codeOf(error) === "ENOENT";
  }
}
