import type { JSX } from "preact";
import type { Topic } from "../../client/client.ts";
import { inOrder, nameOf, topics } from "../state/groups.ts";
import { daemon } from "../state/session.ts";
import { Choice } from "../views/parts.tsx";
import { Dialog, useTask, type Task } from "./dialog.tsx";

const LEVELS = { 1: "1, fetched most often", 2: "2", 3: "3, usual", 4: "4", 5: "5, fetched seldom", 6: "Unsubscribe" };

export function Arrange(): JSX.Element {
  const task = useTask();
  const paths = Object.fromEntries([["", "No topic"], ...topics.value.map(({ path }) => [path, path])] as [
    string,
    string,
  ][]);
  return (
    <Dialog title="Topics and levels" wide>
      {task.problem}
      <h3>Topics</h3>
      {topics.value.map((topic) => (
        <TopicLine key={topic.path} topic={topic} task={task} />
      ))}
      <form
        class="fields"
        key={topics.value.length}
        onSubmit={task.submit((field) => daemon().topics.add({ path: field("path") }))}
      >
        <input
          name="path"
          aria-label="New topic"
          placeholder="New topic; a slash nests it, as in Mail/Lists"
          required
        />
        <button>Add topic</button>
      </form>
      <h3>Groups</h3>
      <table>
        <tbody>
          {inOrder.value
            .toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)))
            .map((group) => (
              <tr key={group.id}>
                <td class="grow">{nameOf(group)}</td>
                <td>
                  <Choice
                    label={`Topic of ${nameOf(group)}`}
                    value={group.topic ?? ""}
                    options={paths}
                    onChange={(topic) => task.run(() => daemon().changeGroup(group.id, { topic: topic || null }))}
                  />
                </td>
                <td>
                  <Choice
                    label={`Level of ${nameOf(group)}`}
                    value={String(group.level)}
                    options={LEVELS}
                    onChange={(level) => task.run(() => daemon().changeGroup(group.id, { level: Number(level) }))}
                  />
                </td>
              </tr>
            ))}
        </tbody>
      </table>
      <p class="hint">An unsubscribed group keeps its articles and marks. Browse brings it back.</p>
    </Dialog>
  );
}

function TopicLine({ topic: { path, position }, task }: { topic: Topic; task: Task }): JSX.Element {
  const move = (to: number) => (): void => task.run(() => daemon().topics.change(path, { position: to }));
  return (
    <div class="fields">
      <input
        aria-label={`Name of ${path}`}
        defaultValue={path}
        onChange={({ currentTarget: { value } }) =>
          task.run(() => daemon().topics.change(path, { path: value.trim() }))
        }
      />
      <button aria-label={`Move ${path} up`} disabled={position === 1} onClick={move(position - 1)}>
        ↑
      </button>
      <button aria-label={`Move ${path} down`} onClick={move(position + 1)}>
        ↓
      </button>
      <button
        aria-label={`Remove ${path}`}
        title="What is in it moves up"
        onClick={() => task.run(() => daemon().topics.remove(path))}
      >
        Remove
      </button>
    </div>
  );
}
