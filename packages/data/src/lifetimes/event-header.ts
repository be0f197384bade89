import { eventWordOf } from "./event-words.ts";

/** What a yes or 1 says under a header. Under "c" or "censoring" it is used both ways, so those are in neither list. */
const YES_IS_RUNNING =
  /^(is |was |still |right )?(censored|suspended|suspension|running|alive|active|working|survived|in service|zensiert)\b|\b(not|no|non|never|without|before|prior to) (yet |a |any )?(fail\w*|fault|broken|dead|event)\b/;
const YES_IS_FAILED =
  /\b(event|fail(ed|ure|ures)?|fault|broken?|dead|death|died|delta|observed|(un|not )censored|ausfall|ausgefallen|defekt|ereignis|panne)\b/;
const DOUBTFUL = /(?<!not )\bcens(or|ored|oring)?\b|\bfree\b/;
const MEANING = "(?<meaning>(?:not |still |right |in )?\\p{L}+)";
const DIGIT_FIRST = new RegExp(`\\b(?<digit>[01]) (?:if |for |is |means )?${MEANING}`, "gu");
const DIGIT_LAST = new RegExp(`${MEANING} (?<digit>[01])\\b`, "gu");

function yesByName(words: string): boolean | undefined {
  if (YES_IS_RUNNING.test(words)) return YES_IS_FAILED.test(words.replace(YES_IS_RUNNING, "")) ? undefined : false;
  return YES_IS_FAILED.test(words) && !DOUBTFUL.test(words) ? true : undefined;
}

/**
 * Whether a header's words say that a yes or 1 is a failure; undefined if they leave it open. A legend, as in
 * "status (0 = failed)" or "status (failed = 0)", goes before the name.
 */
export function yesIsFailureUnder(header: string): boolean | undefined {
  const words = header.replace(/ (0 (or )?1|1 (or )?0)\b/, "");
  const legend = [...words.matchAll(/ [01]$/.test(words) ? DIGIT_LAST : DIGIT_FIRST)];
  if (legend.length === 0) return yesByName(words);
  const named = yesByName(words.slice(0, legend[0]!.index));
  const failsBy = {
    failed: true,
    left: undefined,
    interval: undefined,
    running: false,
    removed: false,
    yes: named,
    no: named === undefined ? undefined : !named,
  };
  const readings = legend.flatMap(({ groups }) => {
    const meaning = eventWordOf(groups!.meaning!, []);
    const fails = meaning && failsBy[meaning];
    return fails === undefined ? [] : [fails === (groups!.digit === "1")];
  });
  return new Set(readings).size === 1 ? readings[0] : undefined;
}
