import { storeDefaults } from "@/lib/access/preferences/defaults";
import { Downloads } from "@/lib/models/local/downloads";
import { Engine } from "@/lib/models/local/engine";
import type { LocalRuntime } from "@/lib/models/local/local-runtime";
import type { LocalModel } from "@/lib/models/local/model-store";
import { builtInProvider } from "@/lib/models/providers/providers";
import { indexStaleCollections } from "@/lib/steering/collections/index-job";

async function useForSearch({ name }: LocalModel): Promise<void> {
  await storeDefaults({ embeddingModel: `${(await builtInProvider()).id}/${name}` });
  await indexStaleCollections({ isNewModel: true });
}

export function openLocal(script: string): LocalRuntime {
  const engine = new Engine(script);
  return { engine, downloads: new Downloads(engine, useForSearch) };
}
