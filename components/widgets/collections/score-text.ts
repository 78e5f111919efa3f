import { useTranslations } from "next-intl";
import type { Scores } from "@/lib/content/passage-search/rank";

export type ScoredPassage = Scores & { number: number; name: string; page?: number };

/** Where a passage is from and how it was found, in one line. */
export function useScoreText(): (passage: ScoredPassage) => string {
  const translate = useTranslations("files");
  return ({ number, name, page, score, keyword, similarity }) =>
    [
      `[${number}] ${name}`,
      page && translate("page", { page }),
      score > 0 ? translate("score", { score }) : translate("sample"),
      keyword !== undefined && translate("keyword", { keyword }),
      similarity !== undefined && translate("similarity", { similarity }),
    ]
      .filter(Boolean)
      .join(" · ");
}
