import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Rule } from "../../client/scores.ts";
import { gather } from "../state/gather.ts";
import { status } from "../state/groups.ts";
import { daemon } from "../state/session.ts";
import { Score } from "../views/parts.tsx";
import { Dialog, useLoaded, useTask } from "./dialog.tsx";
import { BLANK, RuleEditor, sketchOf, type Sketch } from "./rule-editor.tsx";

const SHOWN = 500;

async function loadRules(): Promise<{ rules: Rule[]; scripts: string[] }> {
  const { files, scripts } = await daemon().scores.files();
  const rules: Rule[] = [];
  // What adaptive scoring has learnt runs to thousands of entries, and is not written by hand.
  for (const { name } of files.filter((file) => !file.name.endsWith("ADAPT"))) {
    if (rules.length < SHOWN)
      rules.push(...(await gather(daemon().scores.rules({ file: name, limit: SHOWN }), SHOWN - rules.length)));
  }
  return { rules, scripts };
}

export function Rules(): JSX.Element {
  const task = useTask();
  const [sketch, setSketch] = useState<Sketch>(BLANK);
  const [edition, setEdition] = useState(0);
  const { value, problem } = useLoaded(loadRules, [edition]);
  const startOver = (): void => {
    setSketch(BLANK);
    setEdition(edition + 1);
  };
  const editScript = async (name: string): Promise<void> =>
    setSketch({ ...BLANK, kind: "script", name, text: (await daemon().scores.script(name)).source });
  const line = (
    name: string,
    cells: JSX.Element,
    edit: () => Promise<void>,
    remove: () => Promise<void>,
  ): JSX.Element => (
    <tr key={name}>
      {cells}
      <td>
        <button onClick={() => task.run(edit)}>Edit</button>
      </td>
      <td>
        <button onClick={() => task.run(() => remove().then(startOver))}>Remove</button>
      </td>
    </tr>
  );
  return (
    <Dialog title="Rules" wide>
      <RuleEditor sketch={sketch} onChange={setSketch} onDone={startOver} />
      <h3>Your rules</h3>
      {task.problem}
      {status.value?.scoring.problems.map(({ file, line: at, message }) => (
        <p key={`${file} ${at} ${message}`} class="banner bad">
          {file}
          {at !== null && `, line ${at}`}: {message}
        </p>
      ))}
      <table aria-label="Your rules">
        <tbody>
          {value?.rules.map((rule) =>
            line(
              rule.id,
              <RuleCells rule={rule} />,
              async () => setSketch(sketchOf(rule)),
              () => daemon().scores.removeRule(rule.id),
            ),
          )}
          {value?.scripts.map((name) =>
            line(
              name,
              <td class="grow" colSpan={2}>
                {name}
              </td>,
              () => editScript(name),
              async () => (confirm(`Remove ${name} for good?`) ? daemon().scores.removeScript(name) : undefined),
            ),
          )}
        </tbody>
      </table>
      <p class="hint">
        {problem ??
          (value?.rules.length === SHOWN
            ? `These are the first ${SHOWN}.`
            : value?.rules.length === 0 && value.scripts.length === 0 && "None yet.")}
      </p>
    </Dialog>
  );
}

function RuleCells({ rule: { key, match, lisp, score, temporary, file, line } }: { rule: Rule }): JSX.Element {
  return (
    <>
      <td>
        <Score value={score} />
      </td>
      <td class="grow">
        {key} <code>{match ?? lisp}</code>
        <div class="count">
          {file}, line {line}
          {temporary && ", for a while"}
        </div>
      </td>
    </>
  );
}
