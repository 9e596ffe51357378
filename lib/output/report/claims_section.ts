/** The table of the paper's claims, and the reasons for those that did not hold. */
import { showEstimate } from "../common/numbers.ts";
import { type Claim, standardErrors } from "./claims.ts";
import { type Content, fileLinks, note, table, tag } from "./html.ts";

export const claimLink = ({ id, claim }: Claim): Content => tag("a", { href: `#why-${id}` }, claim);

export function claimsSection(claims: Claim[]): Content {
  const rows = claims.map((claim) => {
    const errors = standardErrors(claim);
    return [
      [claim.claim, tag("small", {}, claim.quantity)],
      [
        badge(claim),
        claim.explanation ? tag("small", {}, tag("a", { href: `#why-${claim.id}` }, "Why?")) : [],
      ],
      [
        showEstimate(claim.measured),
        errors === null
          ? []
          : tag("small", {}, `${errors.toFixed(1).replace("-", "−")} standard errors`),
      ],
      claim.rule,
      claim.realizations.toLocaleString("en-US"),
    ];
  });
  const grids = [...new Set(claims.map(({ grid }) => grid))].join("; ");
  return [
    tag(
      "p",
      {},
      "A claim has held if the whole 95% confidence interval of its measure meets its condition, " +
        "and failed if none of it does. Otherwise it is not resolved by this run.",
    ),
    table(["Claim", "Verdict", "Measured", "Holds if", "Realizations"], rows),
    claims.map(why),
    note(`Errors are one standard error of sampling, and leave out those of the grid: ${grids}.`),
    fileLinks([], ["claims.csv"]),
  ];
}

function badge({ verdict }: Claim): Content {
  return tag("span", { class: `verdict ${verdict.replace(" ", "-")}` }, verdict);
}

function why(claim: Claim): Content {
  if (!claim.explanation) return [];
  return tag(
    "div",
    { class: "why", id: `why-${claim.id}` },
    tag("h3", {}, claim.claim, " ", badge(claim)),
    tag("p", {}, tag("em", {}, "Why. "), claim.explanation.reason),
    tag("p", {}, tag("em", {}, "To settle it. "), claim.explanation.remedy),
  );
}
