import { splitName } from "../../formats/newsrc/servers.ts";
import {
  gnusName,
  type GnusGroup,
  type GnusParameters,
  type GnusState,
  type Omission,
} from "../../formats/newsrc/state.ts";
import type { Range } from "../../formats/ranges.ts";
import { topicPath } from "../groups/topics.ts";
import type { Parameters } from "../groups/parameters.ts";
import { translateMarks, type MarkRanges } from "./import-marks.ts";
import type { Match } from "./match.ts";
import { backendOf, METHODS } from "./methods.ts";

// Puts what a newsrc says into our terms, without touching the store.

/** Marks that keep an article from expiring, and that a store's own flags may lack. */
const UNFLAGGED = ["dormant", "cache"];
const EXPIRY = ["auto-expire", "total-expire", "expiry-wait", "expiry-target"];

export interface PlannedGroup {
  /** As Gnus calls it. */
  where: string;
  name: string;
  level: number;
  /** Undefined where the file does not tell, so that what an earlier import said still stands. */
  settings?: { topic: string | undefined; parameters: Parameters };
  marks?: MarkRanges;
  read?: Range;
}

export interface Planning {
  state: GnusState;
  matches: Match[];
  /** The user has asked for Gnus's expiry parameters to take effect. */
  expire: boolean;
  omissions: Omission[];
}

export function planTopics(planning: Planning): { path: string; parameters: Parameters }[] {
  return planning.state.topics.flatMap(({ path: names, parameters }) => {
    const [path, where] = [topicPath(names), `topic ${names.at(-1)}`];
    if (path?.split("/").length === names.length)
      return [{ path, parameters: pausedUnlessAsked(planning, withTarget(planning, where, parameters)) }];
    planning.omissions.push({ where, why: "the topic's name is empty, or its path too long" });
    return [];
  });
}

export function planGroup(planning: Planning, match: Match, group: GnusGroup): PlannedGroup {
  const where = gnusName(match.gnus, group.name);
  const omit = (why: string): void => void planning.omissions.push({ where, why });
  const marks = translateMarks(group, omit);
  const noMarks = whyNoMarks(match);
  if (noMarks && marks.size > 0) omit(noMarks);
  const losesKeeping = noMarks !== undefined && UNFLAGGED.some((mark) => marks.has(mark));
  if (noMarks) marks.clear();
  const common = { where, name: group.name, level: group.level, read: marks.get("read") };
  if (planning.state.kind === "plain") return common;

  const topics = planning.state.topics.filter(({ path }) => path.every((name, depth) => name === group.topic[depth]));
  const inherited = topics.findLast(({ parameters }) => "expiry-target" in parameters)?.parameters;
  const parameters = withTarget(planning, where, group.parameters);
  // The topic's "never" would lose against the group's own wait.
  const lacksTarget =
    inherited && !("expiry-target" in group.parameters) && targetOf(planning, inherited) === undefined;
  if (lacksTarget || match.gnus.variables[`${match.gnus.backend}-inhibit-expiry`]) parameters["expiry-wait"] = "never";
  if (losesKeeping && [group, ...topics].some((holder) => holder.parameters["total-expire"])) {
    omit("total-expire would take the dormant and cached articles, so expiry-wait is never");
    parameters["expiry-wait"] = "never";
  }
  return {
    ...common,
    marks,
    settings: { topic: topicPath(group.topic), parameters: pausedUnlessAsked(planning, parameters) },
  };
}

export function setsExpiry(parameters: Parameters): boolean {
  const isOn = (value: unknown): boolean => value !== undefined && value !== false && value !== "never";
  return EXPIRY.some((name) => isOn(parameters[name]));
}

/** The parameters themselves stay: without its target or its wait, a later expiry would delete what Gnus kept. */
function pausedUnlessAsked({ expire }: Planning, parameters: Parameters): Parameters {
  return !expire && setsExpiry(parameters) ? { ...parameters, "expiry-paused": true } : parameters;
}

function whyNoMarks({ gnus, config }: Match): string | undefined {
  const ours = METHODS.get(config?.backend ?? backendOf(gnus));
  if (!ours) return "marks: it is not known whether this back end keeps Gnus's numbers";
  return METHODS.get(backendOf(gnus))?.noMarks ?? ours.noMarks;
}

/** Without its target expiry would delete the mail, so then nothing expires. */
function withTarget(planning: Planning, where: string, parameters: GnusParameters): Parameters {
  const { "expiry-target": written, ...others } = parameters;
  if (written === undefined) return others;
  const target = targetOf(planning, parameters);
  if (target !== undefined) return { ...others, "expiry-target": target };
  planning.omissions.push({ where, why: "the expiry-target is no group of a known server, so expiry-wait is never" });
  return { ...others, "expiry-wait": "never" };
}

function targetOf({ matches }: Planning, { "expiry-target": written }: GnusParameters): string | undefined {
  if (typeof written !== "string" || written === "") return undefined;
  if (written === "delete") return written;
  const { id, name } = splitName(written);
  const match = matches.find(({ gnus }) => gnus.id === id);
  return match && `${match.name}:${name}`;
}
