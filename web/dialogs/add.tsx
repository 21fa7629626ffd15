import type { JSX } from "preact";
import type { Group } from "../../client/client.ts";
import { download } from "../state/article.ts";
import { closeDialog } from "../state/dialog.ts";
import { loadGroups, topics } from "../state/groups.ts";
import { tell } from "../state/notice.ts";
import { go, place } from "../state/place.ts";
import { daemon } from "../state/session.ts";
import { counted } from "../views/parts.tsx";
import { Dialog, useTask } from "./dialog.tsx";

async function enter(adding: Promise<Group>): Promise<void> {
  const { id } = await adding;
  await loadGroups();
  closeDialog();
  go({ group: id });
}

function TopicField(): JSX.Element {
  return (
    <label>
      Topic (optional) <input name="topic" list="topics" placeholder="Craft/Pottery" />
      <datalist id="topics">
        {topics.value.map(({ path }) => (
          <option key={path} value={path} />
        ))}
      </datalist>
    </label>
  );
}

export function AddFeed(): JSX.Element {
  const task = useTask();
  const add = task.submit((field) => {
    const url = /^\w+:\/\//.test(field("url")) ? field("url") : `https://${field("url")}`;
    return enter(daemon().addFeed({ url, topic: field("topic") || undefined }));
  });
  const importOpml = async (file: File): Promise<void> => {
    const { added, known, problems } = await daemon().importOpml(new Uint8Array(await file.arrayBuffer()));
    closeDialog();
    tell({
      text: [
        `Added ${counted(added.length, "feed")}.`,
        ...(known.length > 0 ? [`${known.length} were there already.`] : []),
        ...problems.slice(0, 2),
      ].join(" "),
    });
  };
  return (
    <Dialog title="Add a feed">
      <form onSubmit={add}>
        <label>
          Address of a site or a feed{" "}
          <input name="url" inputMode="url" placeholder="https://example.org/" required autofocus />
        </label>
        <TopicField />
        {task.problem}
        <button class="primary" disabled={task.busy}>
          {task.busy ? "Looking…" : "Add feed"}
        </button>
      </form>
      <h3>From and to other readers</h3>
      <label>
        Import an OPML file
        <input
          type="file"
          accept=".opml,.xml"
          onChange={({ currentTarget: input }) => {
            for (const file of input.files ?? []) task.run(() => importOpml(file));
            // Or choosing the same file again, once it is mended, would be no change.
            input.value = "";
          }}
        />
      </label>
      <button class="link" onClick={() => task.run(() => download("tidings.opml", daemon().exportOpml()))}>
        Export my feeds as OPML
      </button>
    </Dialog>
  );
}

export function SaveSearch(): JSX.Element {
  const task = useTask();
  const query = place.value.search ?? "";
  const save = task.submit((field) =>
    enter(daemon().saveSearch({ name: field("name"), query, topic: field("topic") || undefined })),
  );
  return (
    <Dialog title="Save this search">
      <form onSubmit={save}>
        <p>
          The new group always holds what matches <code>{query}</code>.
        </p>
        <label>
          Name <input name="name" defaultValue={query} required autofocus />
        </label>
        <TopicField />
        {task.problem}
        <button class="primary" disabled={task.busy}>
          Save
        </button>
      </form>
    </Dialog>
  );
}
