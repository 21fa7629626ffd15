import type { JSX, TargetedKeyboardEvent } from "preact";
import { useState } from "preact/hooks";
import { commands } from "../commands.ts";
import { current } from "../state/article.ts";
import { closeDialog } from "../state/dialog.ts";
import { tell } from "../state/notice.ts";
import { daemon } from "../state/session.ts";
import { CommandButton, Score, signed } from "../views/parts.tsx";
import { Dialog, useLoaded, useTask } from "./dialog.tsx";

export function Why(): JSX.Element {
  const task = useTask();
  const [removed, setRemoved] = useState("");
  const { group = "", number = 0, score } = current.value ?? {};
  const { value, problem } = useLoaded(() => daemon().scores.explain(group, number), [group, number, score, removed]);
  const remove = (id: string) => (): void =>
    task.run(() =>
      daemon()
        .scores.removeRule(id)
        .then(() => setRemoved(id)),
    );
  return (
    <Dialog title="Why this score?" wide>
      <table>
        <tbody>
          {value?.rules.map(({ id, source, rule, score: points }) => (
            <tr key={`${source} ${rule}`}>
              <td>
                <Score value={points} />
              </td>
              <td class="grow">
                <code>{rule}</code>
                <div class="count">{source}</div>
              </td>
              <td>{id !== null && <button onClick={remove(id)}>Remove</button>}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p>
        {problem ??
          (value &&
            (value.rules.length > 0
              ? `That makes ${signed(value.score)}.`
              : "No rule touches this article, so its score is 0."))}
        {value?.provisional && " Some rules still wait for its text."}
      </p>
      {task.problem}
      <div class="fields">
        <CommandButton command={commands.raise}>Raise…</CommandButton>
        <CommandButton command={commands.lower}>Lower…</CommandButton>
        <CommandButton command={commands.watch}>Watch thread</CommandButton>
        <CommandButton command={commands.rules}>All rules</CommandButton>
      </div>
    </Dialog>
  );
}

/** The second key is as in Gnus, where "L a" lowers the author. */
const WAYS = { author: "a", subject: "s", thread: "t", followups: "f" };

export function Adjust({ sign }: { sign: 1 | -1 }): JSX.Element {
  const task = useTask();
  const { group = "", number = 0, from, subject } = current.value ?? {};
  const names = {
    author: `This author: ${from?.name || from?.address || "nobody"}`,
    subject: `This subject: ${subject}`,
    thread: "This whole thread",
    followups: "Replies to this article",
  };
  const adjust = task.submit(async (field) => {
    const points = sign * Number(field("points"));
    const how = {
      by: field("by"),
      temporary: field("temporary") !== "",
      scope: field("all") ? "all" : "group",
    } as const;
    await daemon().scores.adjust(group, number, { ...how, score: points });
    closeDialog();
    tell({
      text: `${sign > 0 ? "Raised" : "Lowered"} by ${how.by}.`,
      undo: () => daemon().scores.adjust(group, number, { ...how, score: -points }),
    });
  });
  const pick = ({ key, currentTarget, ctrlKey, metaKey }: TargetedKeyboardEvent<HTMLFormElement>): void => {
    if (!ctrlKey && !metaKey && /^[a-z]$/.test(key))
      currentTarget.querySelector<HTMLElement>(`[data-key=${key}]`)?.click();
  };
  return (
    <Dialog title={sign > 0 ? "Raise articles like this" : "Lower articles like this"}>
      <form onSubmit={adjust} onKeyDown={pick}>
        {Object.entries(WAYS).map(([by, key]) => (
          <button
            key={by}
            class="option"
            name="by"
            value={by}
            data-key={key}
            autofocus={by === "author"}
            disabled={task.busy}
          >
            <kbd>{key}</kbd> <span class="name">{names[by as keyof typeof WAYS]}</span>
          </button>
        ))}
        <div class="fields">
          <label class="inline">
            By <input name="points" type="number" min="1" defaultValue="1000" required />
          </label>
          <label class="inline">
            <input name="temporary" type="checkbox" /> For a while
          </label>
          <label class="inline">
            <input name="all" type="checkbox" /> In all groups
          </label>
        </div>
        {task.problem}
        <p class="hint">
          {sign > 0 ? "High scores come first under Best." : "An article that scores below 0 counts as read."}
        </p>
      </form>
    </Dialog>
  );
}
