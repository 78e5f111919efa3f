import { api } from "@/lib/entry/api/api";

const handle = async (request: Request): Promise<Response> => api.fetch(request);

export const dynamic = "force-dynamic";
export { handle as DELETE, handle as GET, handle as OPTIONS, handle as PATCH, handle as POST, handle as PUT };
