import type { JSX, TargetedInputEvent } from "preact";
import type { Draft, Preview, Rule } from "../../client/scores.ts";
import { currentGroup, labelOf, nameOf } from "../state/groups.ts";
import { daemon } from "../state/session.ts";
import { Choice, counted, Score } from "../views/parts.tsx";
import { useLoaded, useTask } from "./dialog.tsx";

/** A rule as it is being written. */
export interface Sketch {
  kind: string;
  /** Of the stored rule that this changes. */
  id?: string;
  key: string;
  type: string;
  score: string;
  /** What an entry matches, an advanced rule's Lisp, or a script's source. */
  text: string;
  name: string;
  group: string;
}

export const BLANK: Sketch = {
  kind: "entry",
  key: "subject",
  type: "s",
  score: "100",
  text: "",
  name: "my-rule.ts",
  group: "",
};

const PREVIEWED = 8;
const KINDS = { entry: "Simple rule", lisp: "Advanced rule", script: "Script" };
const KEYS = {
  subject: "Subject",
  from: "Author",
  body: "Text",
  head: "Headers",
  followup: "Replies to author",
  lines: "Lines",
};
const TEXT_TYPES = { s: "contains", e: "is", w: "has the word", f: "is roughly", r: "matches the regexp" };
const NUMBER_TYPES = { ">": "more than", "<": "fewer than", "=": "exactly" };
const EXAMPLES: Record<string, string> = {
  lisp: '((& ("from" "ada") ("subject" "kiln")) 100)',
  script: "export default function (article: Article) {\n  if (/kiln/i.test(article.subject)) return 50;\n}\n",
};

const isNumeric = (key: string): boolean => key === "lines" || key === "chars";

export function sketchOf({ id, key, type, match, score, lisp }: Rule): Sketch {
  if (key === null) return { ...BLANK, id, kind: "lisp", text: lisp };
  return { ...BLANK, id, key, type: type ?? "s", score: String(score), text: String(match) };
}

function draftOf({ kind, id, key, type, score, text, name, group }: Sketch): Draft {
  if (kind === "script") return { script: { name, source: text } };
  const fields =
    kind === "lisp" ? { lisp: text } : { key, type, match: isNumeric(key) ? Number(text) : text, score: Number(score) };
  return id === undefined ? { add: { ...fields, group: group || undefined } } : { change: { id, ...fields } };
}

async function save({ add, change, script }: Draft): Promise<void> {
  const { scores } = daemon();
  const { id, ...fields } = change ?? {};
  if (add) await scores.addRule(add);
  if (id !== undefined) await scores.changeRule(id, fields);
  if (script) await scores.saveScript(script.name, script.source ?? "");
}

export function RuleEditor({
  sketch,
  onChange,
  onDone,
}: {
  sketch: Sketch;
  onChange: (sketch: Sketch) => void;
  onDone: () => void;
}): JSX.Element {
  const task = useTask();
  const { kind, id, key, type, text } = sketch;
  const preview = useLoaded(
    async () => (text.trim() ? daemon().scores.preview({ ...draftOf(sketch), limit: PREVIEWED }) : undefined),
    [sketch],
    300,
  );
  const typed =
    (field: keyof Sketch) =>
    (event: TargetedInputEvent<HTMLInputElement | HTMLTextAreaElement>): void =>
      onChange({ ...sketch, [field]: event.currentTarget.value });
  const group = currentGroup.value;
  const scopes = { "": "in all groups", ...(group && { [group.id]: `in ${nameOf(group)}` }) };
  const types: Record<string, string> = isNumeric(key) ? NUMBER_TYPES : TEXT_TYPES;
  const keys: Record<string, string> = KEYS;
  return (
    <form onSubmit={task.submit(() => save(draftOf(sketch)).then(onDone))}>
      <div class="fields">
        {id === undefined && (
          <Choice
            label="Kind of rule"
            value={kind}
            options={KINDS}
            onChange={(chosen) => onChange({ ...BLANK, kind: chosen, text: EXAMPLES[chosen] ?? "" })}
          />
        )}
        {kind === "script" && <input aria-label="File name" value={sketch.name} onInput={typed("name")} required />}
        {kind !== "script" && id === undefined && (
          <Choice
            label="Where"
            value={sketch.group}
            options={scopes}
            onChange={(chosen) => onChange({ ...sketch, group: chosen })}
          />
        )}
      </div>
      {kind === "entry" ? (
        <div class="fields">
          <Choice
            label="Look at"
            value={key}
            options={{ ...keys, [key]: keys[key] ?? key }}
            onChange={(chosen) => onChange({ ...sketch, key: chosen, type: isNumeric(chosen) ? ">" : "s" })}
          />
          <Choice
            label="Match by"
            value={type}
            options={{ ...types, [type]: types[type] ?? type }}
            onChange={(chosen) => onChange({ ...sketch, type: chosen })}
          />
          <input aria-label="Match" value={text} onInput={typed("text")} required autofocus />
          <label class="inline">
            Score <input type="number" value={sketch.score} onInput={typed("score")} required />
          </label>
        </div>
      ) : (
        <textarea
          aria-label="Source"
          rows={kind === "script" ? 8 : 3}
          spellcheck={false}
          value={text}
          onInput={typed("text")}
          required
        />
      )}
      <div class="preview" aria-live="polite">
        {preview.value ? (
          <Changes {...preview.value} />
        ) : (
          <p class={preview.problem ? "bad" : "hint"}>
            {preview.problem ?? "As you type, this shows what the rule would change."}
          </p>
        )}
      </div>
      {task.problem}
      <div class="fields">
        <button class="primary" disabled={task.busy}>
          {id === undefined ? "Save rule" : "Save changes"}
        </button>
        {sketch !== BLANK && (
          <button type="button" onClick={onDone}>
            Cancel
          </button>
        )}
      </div>
    </form>
  );
}

function Changes({ total, articles }: Preview): JSX.Element {
  return (
    <>
      <p>{total === 0 ? "No stored article would change." : `${counted(total, "article")} would change.`}</p>
      {articles.map(({ group, number, subject, score, after }) => (
        <div class="line" key={`${group} ${number}`}>
          <Score value={score} /> → <Score value={after.score} />
          <bdi class="name">{subject}</bdi>
          <span class="count">
            {[after.hidden ? "hidden" : after.lowScore && "read", ...after.add, labelOf(group)]
              .filter(Boolean)
              .join(" · ")}
          </span>
        </div>
      ))}
    </>
  );
}
