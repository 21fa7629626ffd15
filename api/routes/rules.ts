import { z } from "zod";
import { requireGroup } from "../../daemon/groups/groups.ts";
import type { Parts } from "../../daemon/parts.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { saveEdits, splitRuleId } from "../../daemon/scoring/adjust.ts";
import { previewDraft } from "../../daemon/scoring/preview.ts";
import type { Draft, FileEdit, ScoredGroup } from "../../daemon/scoring/terms.ts";
import { limits } from "../../formats/limits.ts";
import { paging, parseCursor, printCursor } from "../inputs.ts";
import { Reply, route, type Route } from "../route.ts";
import * as inputs from "../rule-inputs.ts";
import { Checked, KillImport, Preview, Rule, RuleFiles, Rules, Script } from "../score-schemas.ts";
import { overviewView } from "../views.ts";

const group = z.string().optional().describe("Only what applies to this group");
const RulesQuery = z.strictObject({ group, file: z.string().optional(), ...paging });

const PreviewRequest = z.strictObject({
  add: inputs.NewRuleRequest.optional(),
  change: inputs.RuleFields.extend({ id: z.string() }).optional(),
  remove: z.string().optional().describe("A rule's id"),
  thresholds: inputs.Destination.extend({ set: inputs.Thresholds }).optional(),
  script: z.strictObject({ name: z.string(), source: z.string().nullable().describe("Null removes it") }).optional(),
  in: z.string().optional().describe("Look only at this group"),
  limit: z.int().min(0).max(limits.pageSize).default(100),
});

export function ruleRoutes(parts: Parts): Route[] {
  const { store, scoring } = parts;
  const { rules } = scoring;
  const scored = (id: string | undefined): ScoredGroup | undefined =>
    id === undefined ? undefined : rules.scored(requireGroup(store, id));
  const save = async (edit: FileEdit): Promise<Rule> =>
    inputs.requireRule(parts, { file: edit.file, start: await saveEdits(parts, [edit]) });

  async function saveScript(name: string, source: string | null): Promise<Reply> {
    await rules.edit("saveScript", rules.edition, name, source);
    scoring.refresh();
    return new Reply(204);
  }

  return [
    route(
      "GET /scores/rules",
      { summary: "The entries of the score files", query: RulesQuery, reply: Rules },
      async ({ query }) => {
        const [skip, { file, limit }] = [parseCursor(z.int().min(0), query.cursor) ?? 0, query];
        const found = await rules.describe("listRules", rules.edition, {
          group: scored(query.group),
          file,
          skip,
          limit: limit + 1,
        });
        return { rules: found.slice(0, limit), next: found.length > limit ? printCursor(skip + limit) : null };
      },
    ),

    route(
      "POST /scores/rules",
      { summary: "Add a rule", body: inputs.NewRuleRequest, reply: Rule, statuses: [201] },
      async ({ body }) => new Reply(201, await save(await inputs.additionOf(parts, body))),
    ),

    route(
      "PATCH /scores/rules/:id",
      { summary: "Change a rule, which gives it a new id", body: inputs.RuleFields, reply: Rule },
      async ({ params, body }) => save(await inputs.replacementOf(parts, params.id, body)),
    ),

    route("DELETE /scores/rules/:id", { summary: "Remove a rule", statuses: [204] }, async ({ params }) => {
      await saveEdits(parts, [{ kind: "remove", ...splitRuleId(params.id) }]);
      return new Reply(204);
    }),

    route(
      "GET /scores/files",
      { summary: "The score files and scripts", query: z.strictObject({ group }), reply: RuleFiles },
      ({ query }) => rules.describe("listFiles", rules.edition, scored(query.group)),
    ),

    route(
      "PATCH /scores/thresholds",
      {
        summary: "Set thresholds; null removes one",
        query: inputs.Destination,
        body: inputs.Thresholds,
        statuses: [204],
      },
      async ({ query, body }) => {
        await saveEdits(parts, inputs.thresholdEdits(await inputs.fileFor(parts, query), body));
        return new Reply(204);
      },
    ),

    route(
      "POST /scores/kill-file",
      {
        summary: "Import a kill file as score entries",
        query: inputs.Destination,
        accepts: "text/plain",
        reply: KillImport,
      },
      async ({ query, bytes }) => {
        const file = await inputs.fileFor(parts, query);
        const imported = await rules.edit("importKills", rules.edition, file, bytes);
        scoring.refresh();
        return { file, ...imported };
      },
    ),

    route(
      "GET /scores/scripts/:name",
      { summary: "A script's source", reply: Script },
      async ({ params: { name } }) => ({
        name,
        source: await rules.edit("readScript", rules.edition, name),
      }),
    ),

    route(
      "PUT /scores/scripts/:name",
      {
        summary: "Save a script, unless it does not load",
        body: z.strictObject({ source: z.string() }),
        statuses: [204],
      },
      ({ params, body }) => saveScript(params.name, body.source),
    ),

    route("DELETE /scores/scripts/:name", { summary: "Remove a script", statuses: [204] }, ({ params }) =>
      saveScript(params.name, null),
    ),

    route(
      "POST /scores/preview",
      { summary: "What a change of rules would do, without saving it", body: PreviewRequest, reply: Preview },
      async ({ body }) => {
        const only = body.in === undefined ? undefined : requireGroup(store, body.in);
        const { total, samples, problems } = await previewDraft(parts, await draftOf(parts, body), only, body.limit);
        const articles = samples.map(({ group: home, row, after: { score, low, hidden, add } }) => ({
          ...overviewView(home, row),
          after: { score, lowScore: low === 1, hidden: hidden === 1, add },
        }));
        return { total, articles, problems };
      },
    ),

    route(
      "POST /scores/check",
      { summary: "Read the rules again, finish rescoring, and say what is wrong with them", reply: Checked },
      async () => {
        scoring.refresh();
        await scoring.settled();
        if (scoring.error !== null) throw new Refusal("conflict", scoring.error);
        return { problems: rules.problems() };
      },
    ),
  ];
}

async function draftOf(
  parts: Parts,
  { add, change, remove, thresholds, script }: z.infer<typeof PreviewRequest>,
): Promise<Draft> {
  const edits: FileEdit[] = [];
  if (change) {
    const { id, ...fields } = change;
    edits.push(await inputs.replacementOf(parts, id, fields));
  }
  if (remove !== undefined) edits.push({ kind: "remove", ...splitRuleId(remove) });
  if (add) edits.push(await inputs.additionOf(parts, add));
  if (thresholds) edits.push(...inputs.thresholdEdits(await inputs.fileFor(parts, thresholds), thresholds.set));
  return { edits, scripts: script ? [script] : [] };
}
