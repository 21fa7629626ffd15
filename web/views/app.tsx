import { effect, untracked } from "@preact/signals";
import type { JSX, TargetedSubmitEvent } from "preact";
import { useEffect } from "preact/hooks";
import { Dialogs } from "../dialogs/dialogs.tsx";
import { article, loadArticle } from "../state/article.ts";
import { currentGroup, nameOf, refreshGroups } from "../state/groups.ts";
import { loadList } from "../state/list.ts";
import { connected, follow, latestSeq } from "../state/live.ts";
import { attempt, notice } from "../state/notice.ts";
import { chosen, hasList, listKey } from "../state/place.ts";
import { signIn, signInProblem, token } from "../state/session.ts";
import { ArticlePane } from "./article.tsx";
import { GroupsPane } from "./groups.tsx";
import { ListPane } from "./list.tsx";
import { Welcome } from "./welcome.tsx";

export function App(): JSX.Element {
  return token.value === null ? <SignIn /> : <Reader key={token.value} />;
}

/** Calls `work` now, and whenever what `watched` reads has changed. */
function whenever(watched: () => unknown, work: () => Promise<void>): () => void {
  return effect(() => {
    watched();
    untracked(() => void work());
  });
}

/** The seq is taken first, so that no change can fall between the loading and the socket. */
async function keepLoaded(stop: AbortSignal): Promise<void> {
  const since = await latestSeq();
  if (stop.aborted) return;
  refreshGroups();
  const ends = [
    whenever(() => listKey.value, loadList),
    whenever(() => chosen.value, loadArticle),
    effect(() => {
      const group = currentGroup.value;
      document.title = [article.value?.subject, group && nameOf(group), "tidings"].filter(Boolean).join(" · ");
    }),
  ];
  stop.addEventListener("abort", () => ends.forEach((end) => end()));
  await follow(since, stop);
}

function Reader(): JSX.Element {
  useEffect(() => {
    const stop = new AbortController();
    void keepLoaded(stop.signal);
    return () => stop.abort();
  }, []);

  return (
    <div class="reader" data-pane={chosen.value ? "article" : hasList.value ? "list" : "groups"}>
      <GroupsPane />
      {hasList.value ? (
        <>
          <ListPane />
          <ArticlePane />
        </>
      ) : (
        <Welcome />
      )}
      <Dialogs />
      <Toast />
    </div>
  );
}

function Toast(): JSX.Element {
  const { text, isError, undo } = notice.value ?? {};
  const takeBack = (): void => {
    notice.value = undefined;
    attempt(() => undo?.());
  };
  return (
    <div role="status">
      {!text && !connected.value && <div class="toast bad away">Not connected. Trying again…</div>}
      {text && (
        <div class={`toast ${isError ? "bad" : ""}`}>
          {text}
          {undo && <button onClick={takeBack}>Undo</button>}
        </div>
      )}
    </div>
  );
}

function SignIn(): JSX.Element {
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    void signIn((event.currentTarget.querySelector("input")?.value ?? "").trim());
  };
  return (
    <form class="sign-in" onSubmit={submit}>
      <h1>tidings</h1>
      <p>
        Run <code>tidings open</code> to be signed in. Or paste the token from the file <code>token</code> in the data
        folder.
      </p>
      <label>
        Token <input type="password" autocomplete="current-password" required autofocus />
      </label>
      <p class="bad" role="alert">
        {signInProblem}
      </p>
      <button class="primary">Sign in</button>
    </form>
  );
}
