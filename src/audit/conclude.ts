// The end of an audit: adds up the threads' snapshots, and lets each link meet the answer of its target.

import type { AuditSnapshot } from "./auditor.ts";
import { Findings, type Group } from "./findings.ts";
import { Answers, UNTIMED } from "./join/answers.ts";
import { Pages } from "./join/pages.ts";
import { type Reference, References, slackOf, USES } from "./join/references.ts";
import { RULES } from "./rules/index.ts";
import { type Rule, severityOf } from "./rules/rule.ts";
import type { Sightings } from "./sightings.ts";
import { originOf, pathAndQuery, urlId } from "./urls.ts";

/** What the input did not show, so that "no finding" is not taken for "no fault". */
export interface Unchecked {
  /** Distinct targets that have no answer in the input. */
  targets: number;
  /** Responses whose HTML a rule needed, and which was not recorded. */
  pages: number;
  /** Links, pages and answers that found no room in memory. */
  overLimit: number;
  /** Whether some of the targets are absolute, while their log has only paths. */
  needsBase: boolean;
}

export interface Conclusion {
  groups: Group[];
  responses: number;
  links: number;
  unchecked: Unchecked;
}

const NO_LIMIT = Number.POSITIVE_INFINITY;

/** It uses up the snapshots. */
export function conclude(snapshots: readonly AuditSnapshot[]): Conclusion {
  const sum = (count: (snapshot: AuditSnapshot) => number): number =>
    snapshots.reduce((total, snapshot) => total + count(snapshot), 0);
  const findings = new Findings();
  const references = new References();
  const pages = new Pages(NO_LIMIT);
  for (const { groups, join } of snapshots) {
    for (const group of groups) findings.add(group, true);
    for (const reference of join.references) references.merge(reference);
    for (const page of join.pages) pages.add(page);
  }

  // A log that has only paths is of one site if its responses name themselves under one origin.
  const origins = new Set(snapshots.flatMap(({ join }) => join.ownOrigins));
  const pathIds = new Map<number, number>();
  for (const group of origins.size === 1 ? references.groups() : []) {
    const own = group.find(({ href, isFromPath }) => isFromPath && origins.has(originOf(href)));
    if (own) pathIds.set(own.id, urlId(pathAndQuery(own.href)));
  }
  const wanted = [...snapshots.flatMap(({ join }) => join.references), ...pages.all()]
    .map(({ id }) => id)
    .concat([...pathIds.values()]);
  const answers = new Answers(NO_LIMIT);
  for (const { join } of snapshots) answers.merge(join.answers, wanted);

  const rules = RULES.filter(({ code }) => !snapshots[0].ignore.includes(code));
  const report = (rule: Rule, { rel, href }: Reference, verdict: string, seen: Sightings): void => {
    const { count, first, last, url, file, record } = seen;
    const { code, fix } = rule;
    const [severity, cause] = [severityOf(rule, rel), `${rel} ${href} ${verdict}`];
    findings.add({ code, severity, rel, href, cause, fix, count, first, last, url, file, record });
  };
  const unchecked: Unchecked = {
    targets: 0,
    pages: sum(({ counts }) => counts.withoutHtml),
    overLimit: sum(({ counts, join }) => counts.tooLarge + join.dropped + join.answers.dropped),
    needsBase: false,
  };

  const translations = new Map<number, Reference>();
  for (const group of references.groups()) {
    const id = pathIds.get(group[0].id) ?? group[0].id;
    const answer = answers.get(id);
    if (!answer) {
      unchecked.targets++;
      unchecked.needsBase ||= origins.size !== 1 && group.some(({ href, isFromPath }) => isFromPath && href[0] === "h");
      continue;
    }
    const page = answer.failure === 0 ? pages.at(id, answer.contentTime) : undefined;
    for (const rule of rules) {
      if (rule.reads !== "target") continue;
      const faulty = group.filter((reference) => rule.check(reference, answer, page));
      // A response may link to one target in several ways, and counts once.
      const once = faulty.reduce((total, { count, repeats }) => total + count - repeats, 0);
      const count = Math.max(once, ...faulty.map((reference) => reference.count));
      for (const [index, reference] of faulty.sort((a, b) => USES.indexOf(b.use) - USES.indexOf(a.use)).entries())
        report(rule, reference, `${rule.check(reference, answer, page)}`, {
          ...reference,
          count: index === 0 ? count : 0,
        });
    }
    const translation = group.find(({ use }) => use === "translation");
    if (translation) translations.set(translation.id, translation);
    if (translation && answer.failure === 0 && answer.isUnread) unchecked.pages++;
  }

  for (const page of pages.all()) {
    if (page.aliases.length === 0 || answers.get(page.id)?.contentTime !== page.time) continue;
    for (const id of new Set(page.translations)) {
      const reference = translations.get(id);
      const answer = answers.get(id);
      if (!reference || !answer || page.aliases.includes(id)) continue;
      const { failure, contentTime, isUnread, hasTranslations } = answer;
      const isUntimed = contentTime === UNTIMED || page.time === UNTIMED;
      const isAboutThen = isUntimed || Math.abs(contentTime - page.time) <= slackOf(page.isRecorded);
      const linksTo = hasTranslations ? pages.at(id, contentTime)?.translations : [];
      if (failure !== 0 || contentTime === 0 || isUnread || !isAboutThen || !linksTo) continue;
      for (const rule of rules) {
        const verdict = rule.reads === "translation" && rule.check(page, linksTo);
        if (verdict) report(rule, reference, verdict, { ...page, count: 1 });
      }
    }
  }

  return {
    groups: findings.sorted(),
    responses: sum(({ counts }) => counts.responses),
    links: sum(({ counts }) => counts.links),
    unchecked,
  };
}
