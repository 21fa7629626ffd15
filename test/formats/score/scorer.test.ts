import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseScoreFile } from "../../../formats/score/parse.ts";
import { meaningOf } from "../../../formats/score/scorer.ts";
import { message } from "../../support/messages.ts";
import { candidates, scorerOf } from "./group.ts";

function judge(text, messages, options) {
  const scorer = scorerOf(text, options);
  return scorer.judge(candidates(scorer, messages));
}
const scores = (...args) => judge(...args).map((verdict) => verdict.score);
const about = (...subjects) => subjects.map((Subject, index) => message(`m${index}`, { Subject }));
const reply = (name, parent, headers) => message(name, { References: `<${parent}@example.org>`, ...headers });

describe("matching", () => {
  test("substrings agree with a plain search", () => {
    const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "B", "я", "🔥"), minLength: 1, maxLength });
    fc.assert(
      fc.property(fc.array(text(4), { maxLength: 30 }), text(20), (patterns, subject) => {
        const entries = patterns.map((pattern) => `("${pattern}" 1) ("${pattern}" 100 nil S)`).join("");
        const found = (fold) => patterns.filter((pattern) => fold(subject).includes(fold(pattern))).length;
        expect(scores(`(("subject" ${entries}))`, about(subject))).toEqual([
          found((one) => one.toLowerCase()) + 100 * found(String),
        ]);
      }),
      { seed: 1 },
    );
  });

  test("the right ones of 20,000 entries match", () => {
    const entries = Array.from({ length: 20_000 }, (_, index) => `("topic ${index};" ${index})`).join("");
    const subjects = about("Topic 19999; topic 1topic 7; topic 7;", "topic 20000;");
    expect(scores(`(("subject" ${entries}))`, subjects)).toEqual([20_006, 0]);
  });

  test("a regexp can take in the end of a header's line, but not go past it", () => {
    const rules = String.raw`(("subject" ("kiln[^s]" 1 nil r) ("\\W$" 10 nil r) ("^[^a-z]*$" 100 nil r)))`;
    expect(scores(rules, about("Kiln", "kilns", "kilns!"))).toEqual([1, 0, 10]);
  });

  test("a repeated word is one rule with the whole amount", () => {
    const [verdict] = judge('(("subject" ("clay" 10 nil w)))', about("Clay, clay"));
    expect(verdict).toMatchObject({ score: 20, rules: [{ score: 20 }] });
  });

  test("a fuzzy entry takes the remark away from word entries too", () => {
    const subjects = about("Re: [!!] Fwd: glaze  tests (clay)", "[ada: glaze tests]");
    expect(scores('(("subject" ("clay" 1 nil w) ("glaze tests" 10 nil f)))', subjects)).toEqual([10, 10]);
  });

  test("ages are counted from now", () => {
    const rules = '(("date" (11 1 nil <) (9 10 nil <) (9 100 nil >)))';
    expect([scores(rules, about("ten days old")), scorerOf(rules).needsDay]).toEqual([[101], true]);
  });

  test("a regexp that takes too long is reported, and the other rules apply", () => {
    const scorer = scorerOf(String.raw`(("subject" ("a" 1)
      ("\\(a*\\)*\\(a*\\)*\\(a*\\)*\\1\\2\\3!x*y$" 9 nil r)))`);
    const [verdict] = scorer.judge(candidates(scorer, about(`${"a".repeat(3000)}!y.`)));
    expect([verdict.score, scorer.problems()]).toMatchObject([1, [{ file: "all.SCORE", line: 2 }]]);
  });
});

describe("whole messages", () => {
  test("body rules wait for evidence, whatever the line ends", () => {
    const scorer = scorerOf('(("body" ("on kiln.$" 1 nil r) ("words on kiln." 2 nil e)) ((& ("head" "ada@")) 4))');
    const [article] = candidates(scorer, [message("kiln").replaceAll("\n", "\r\n")]);
    const verdicts = [article, { ...article, evidence: null }].flatMap((one) => scorer.judge([one]));
    expect([scorer.needsMessage, ...verdicts.map((verdict) => verdict.score)]).toEqual([true, 7, 0]);
  });

  test("body is text, and all is bytes", () => {
    expect(scores('(("body" ("très" 1)) ("all" ("très" 2)))', [message("a", { body: "très\n" })])).toEqual([1]);
  });

  test("in news, an extra header counts once, from the overview or from the message", () => {
    const scorer = scorerOf('(("extra" ("bo@" 1 nil s "To") ("host" 2 nil s "NNTP-Posting-Host")))', {
      overviewHasExtras: false,
    });
    const [full] = candidates(scorer, [message("a", { To: "bo@example.org", "NNTP-Posting-Host": "host" })]);
    const variants = [full, { ...full, overview: { ...full.overview, extra: {} } }, { ...full, evidence: null }];
    expect(scorer.judge(variants).map((verdict) => verdict.score)).toEqual([3, 3, 1]);
  });

  test("in mail, an unusual extra header has to be allowed", () => {
    const [rules, messages] = ['(("extra" ("kiln" 1 nil s "List-Id")))', [message("a", { "List-Id": "kiln" })]];
    expect([scores(rules, messages), scores(rules, messages, { extraHeaders: ["List-Id"] })]).toEqual([[0], [1]]);
    expect(scorerOf(rules).problems()).toMatchObject([{ message: expect.stringContaining("with a head entry") }]);
  });
});

describe("advanced rules", () => {
  test.each([
    ['("subject" "KILN" S)', 1],
    ['("subject" "on kiln" e)', 0],
    ['("subject" "Re: kiln (old)" f)', 1],
    ['("date" "1 Jan 2020 00:00 +0000" before)', 1],
    ["(&)", 1],
    ["(|)", 0],
    ["(0- (&))", 0],
  ])("%s gives %i, as in Gnus", (condition, score) => {
    expect(scores(`(((& ${condition}) 1))`, [message("kiln")])).toEqual([score]);
  });

  test("a lone test is worth its score", () => {
    expect(scores('((("subject" "kiln") 5))', about("kiln", "old kiln"))).toEqual([5, 5]);
  });
});

describe("threads", () => {
  const chain = [message("a", { From: "bo@example.org" }), reply("b", "a"), reply("c", "b"), reply("d", "c")];

  test("followup reaches those who cite an article, and thread all below it", () => {
    const rules = '(("followup" ("bo@" 1)) ("thread" ("<a@example.org>" 10)))';
    expect(scores(rules, chain)).toEqual([1, 11, 10, 10]);
    expect(scores(rules, chain.toReversed())).toEqual([10, 10, 11, 1]);
  });

  test("a plain score replaces the orphan score, and an advanced one adds to it", () => {
    const rules = '((orphan -50) ("subject" ("On c" 1)) ((& ("subject" "On d")) 2))';
    expect(judge(rules, chain.slice(1)).map(({ score, orphan }) => [score, orphan?.score])).toEqual([
      [-50, -50],
      [1, undefined],
      [-48, -50],
    ]);
  });

  test("thresholds see the bonus and a score set by hand", () => {
    const scorer = scorerOf('((expunge -10) ("subject" ("On" 5)))');
    const [one, two] = candidates(scorer, chain);
    expect(
      scorer.judge([
        { ...one, bonus: -6 },
        { ...two, bonus: 9, fixed: -11 },
      ]),
    ).toMatchObject([
      { score: -1, low: true, hidden: false },
      { score: -11, low: true, hidden: true },
    ]);
  });

  test("a thread can be 20,000 deep", () => {
    const deep = Array.from({ length: 20_000 }, (_, index) => reply(`m${index}`, `m${index - 1}`)).reverse();
    const rules = `((thread-mark-and-expunge 20010) ("thread" ("<m0@" 1)) ((19999- ("message-id" "<m0@")) 10))`;
    const verdicts = judge(rules, deep);
    expect([verdicts[0].score, verdicts[1].score, verdicts.every((one) => one.hidden)]).toEqual([11, 1, true]);
  });

  test.each([
    ['("from" ("a")) (mark 1) ((! ("from" "a")))', false],
    ['("followup" ("a"))', true],
    ['("thread" ("a"))', true],
    ["(orphan 1)", true],
    ["(thread-mark-and-expunge 0)", true],
    ['((! (^ ("from" "a"))))', true],
  ])("%s needs the thread: %s", (rules, needed) => {
    expect(scorerOf(`(${rules})`).needsThread).toBe(needed);
  });
});

describe("meaning", () => {
  const meaning = (text) => meaningOf([parseScoreFile("all.SCORE", text)]);
  const original = '((mark -5) ("from" ("a" 1 739000 s) ("b" 2)))';

  test("comments, layout, order and days leave it alone", () => {
    expect(meaning('; Mine\n(("From" ("b" 2)\n ("a" 1 739005))\n (mark -5) (read-only t))')).toBe(meaning(original));
  });

  test.each([
    ["-5", "-6"],
    ["mark", "expunge"],
    ["from", "subject"],
    ['"a"', '"c"'],
    [" s)", " S)"],
    ["2)", "3)"],
    ['("b" 2)', '("b" 2) ("b" 2)'],
  ])("it changes when %s becomes %s", (before, after) => {
    expect(meaning(original.replace(before, after))).not.toBe(meaning(original));
  });
});
