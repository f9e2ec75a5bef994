// Prints the top centre of each station's body, by GlobalId, as a second parser and mesher sees it.
const { readFileSync } = require("node:fs");
const { IfcAPI } = require("web-ifc");

async function main(path) {
  const api = new IfcAPI();
  await api.Init();
  const model = api.OpenModel(readFileSync(path), { COORDINATE_TO_ORIGIN: false });
  const found = {};
  api.StreamAllMeshes(model, (mesh) => {
    const element = api.GetLine(model, mesh.expressID);
    if (!element.Name?.value.startsWith("BS-")) return;
    const { geometryExpressID, flatTransformation: m } = mesh.geometries.get(0);
    const geometry = api.GetGeometry(model, geometryExpressID);
    const data = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const axes = [[], [], []];
    for (let at = 0; at < data.length; at += 6) {
      axes.forEach((values, k) => values.push(m[k] * data[at] + m[4 + k] * data[at + 1] + m[8 + k] * data[at + 2] + m[12 + k]));
    }
    const middle = (values) => (Math.min(...values) + Math.max(...values)) / 2;
    found[element.GlobalId.value] = [middle(axes[0]), -middle(axes[2]), Math.max(...axes[1])]; // its y is up
  });
  console.log(JSON.stringify(found));
}

main(process.argv[2]);
