import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Group } from "../../client/client.ts";
import { gather } from "../state/gather.ts";
import { groups, status } from "../state/groups.ts";
import { daemon } from "../state/session.ts";
import { Choice } from "../views/parts.tsx";
import { Dialog, useLoaded, useTask } from "./dialog.tsx";

const SHOWN = 200;
const LEVELS = { "1-9": "All groups", "8": "New on the server", "6-7": "Unsubscribed" };

export function Browse(): JSX.Element {
  const task = useTask();
  const [query, setQuery] = useState({ q: "", server: "", level: "1-9" });
  const load = (): Promise<Group[]> =>
    gather(daemon().groups({ ...query, server: query.server || undefined, ranges: false, limit: SHOWN }), SHOWN);
  const { value: found, problem } = useLoaded(load, [query], 150);
  const servers = Object.fromEntries([
    ["", "All servers"],
    ...Object.keys(status.value?.servers ?? {}).map((name) => [name, name]),
  ] as [string, string][]);
  const subscribed = new Set(groups.value?.map(({ id }) => id));
  return (
    <Dialog title="Browse groups" wide>
      <div class="fields">
        <input
          aria-label="Part of a name or description"
          placeholder="Part of a name or description"
          autofocus
          onInput={(event) => setQuery({ ...query, q: event.currentTarget.value })}
        />
        <Choice
          label="Server"
          value={query.server}
          options={servers}
          onChange={(server) => setQuery({ ...query, server })}
        />
        <Choice
          label="Which"
          value={query.level}
          options={LEVELS}
          onChange={(level) => setQuery({ ...query, level })}
        />
      </div>
      {task.problem}
      <table>
        <tbody>
          {found?.map(({ id, title, description, estimate, total }) => (
            <tr key={id}>
              <td class="grow">
                {id} <span class="count">{title ?? description}</span>
              </td>
              <td class="count">{(estimate ?? total).toLocaleString()}</td>
              <td>
                <button
                  aria-label={`${subscribed.has(id) ? "Unsubscribe from" : "Subscribe to"} ${id}`}
                  aria-pressed={subscribed.has(id)}
                  onClick={() => task.run(() => daemon().changeGroup(id, { level: subscribed.has(id) ? 6 : 3 }))}
                >
                  {subscribed.has(id) ? "Subscribed" : "Subscribe"}
                </button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="hint">
        {problem ??
          (found?.length === SHOWN
            ? `These are the first ${SHOWN}. Type to narrow them. `
            : found?.length === 0 && "No group fits. ")}
        To add a news server, run <code>tidings add nntp://HOST/</code>.
      </p>
    </Dialog>
  );
}
