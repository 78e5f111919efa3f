import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { foundOr404, requireSignIn } from "@/app/signed-in";
import { ResultPage } from "@/components/screens/extraction/result-page";
import { readExtraction } from "@/lib/features/extraction/read-extractions";

export default async function Extraction({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { id } = await foundOr404(readExtraction(await requireSignIn(), (await params).id));
  return (
    <NextIntlClientProvider>
      <ResultPage id={id} />
    </NextIntlClientProvider>
  );
}
