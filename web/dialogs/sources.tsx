import type { JSX } from "preact";
import { groups, nameOf, refreshStatus, status } from "../state/groups.ts";
import { daemon, signOut } from "../state/session.ts";
import { counted, shortDate } from "../views/parts.tsx";
import { Dialog, useTask } from "./dialog.tsx";

const STATES = {
  ok: "Working",
  offline: "Cannot be reached. What is stored can still be read.",
  error: "Has a problem.",
};

export function Sources(): JSX.Element {
  const task = useTask();
  const { servers = {}, unplugged = false, queuedMarks = 0, scoring, version } = status.value ?? {};
  const failing = groups.value?.filter(({ server, error }) => error !== null && error !== servers[server]?.error);
  return (
    <Dialog title="How the sources are doing" wide>
      <table>
        <tbody>
          {Object.entries(servers).map(([name, { state, error }]) => (
            <tr key={name}>
              <th>{name}</th>
              <td class="grow">
                {STATES[state]} <span class="bad">{error}</span>
              </td>
            </tr>
          ))}
          {failing?.map((group) => (
            <tr key={group.id}>
              <th>{nameOf(group)}</th>
              <td class="grow">
                <span class="bad">{group.error}</span>
                <div class="count">
                  {group.syncedAt ? `Last worked ${shortDate(group.syncedAt)}.` : "It has never worked."}{" "}
                  {group.nextTry && `Next try ${shortDate(group.nextTry)}.`}
                </div>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {queuedMarks > 0 && <p>{counted(queuedMarks, "mark")} will be sent when the server is back.</p>}
      {Boolean(scoring?.problems.length) && <p class="bad">Some rules have faults. Rules lists them.</p>}
      {task.problem}
      <div class="fields">
        <button onClick={() => task.run(() => daemon().setUnplugged(!unplugged).then(refreshStatus))}>
          {unplugged ? "Go back online" : "Work offline"}
        </button>
        <button onClick={signOut}>Sign out</button>
        <span class="count">tidings {version}</span>
      </div>
    </Dialog>
  );
}
