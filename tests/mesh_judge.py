"""A check of a mesh from its JSON alone. It shares no code with the product."""

from collections import Counter

import networkx

LIMITS = {"thread": (32, 10, 7), "zigbee": (50, 20, 15)}


def faults(result):
    settings, stations = result["settings"], {each["id"]: each for each in result["stations"]}
    keys = ("max_routers", "max_children", "max_hops")
    most_routers, most_children, most_hops = map(settings.get, keys, LIMITS[result["mesh"]])
    graph = networkx.Graph((each["from"], each["to"]) for each in result["mesh_links"])
    graph.add_nodes_from(stations)
    gateways = {name for name, each in stations.items() if each["role"] == "gateway"}

    def hops_without(failed=None):
        left = graph.subgraph(set(stations) - {failed})
        return (
            networkx.multi_source_dijkstra_path_length(left, gateways - {failed}, most_hops)
            if gateways - {failed}
            else {}
        )

    hops, found = hops_without(), []
    found += ["weak link" for each in result["mesh_links"] if each["path_loss_db"] > result["mesh_max_loss_db"]]
    found += ["two channels" for one, other in graph.edges if stations[one]["channel"] != stations[other]["channel"]]
    for name, each in stations.items():
        if name not in hops or each["hops"] != hops[name]:
            found.append(f"{name}: hops")
        elif name not in gateways and not (
            graph.has_edge(name, each["parent"]) and hops[each["parent"]] == hops[name] - 1
        ):
            found.append(f"{name}: parent")
        if name not in gateways and each["cable_m"] is not None:
            found.append(f"{name}: cable")
    for network in networkx.connected_components(graph):
        if len(network) > most_routers:
            found.append("too many routers")
        if result["mesh"] == "zigbee" and len(network & gateways) > settings.get("redundancy", 1):
            found.append("two coordinators")
    children = Counter()
    for area in result["areas"]:
        children[area["station"]] += area["sensors"]
        if area["path_loss_db"] > area["max_path_loss_db"] or area["station"] not in hops:
            found.append(f"{area['name']}: unserved")
    found += [f"{name}: children" for name, count in children.items() if count > most_children]

    critical = {}
    for failed in stations:
        left = hops_without(failed)
        if failed not in gateways and (lost := set(hops) - set(left) - {failed}):
            critical[failed] = lost
        for area in result["areas"] if settings.get("redundancy", 1) > 1 else ():
            second_db = area["path_loss_db"] + area["margin_db"] - (area["second_margin_db"] or -1000)
            has_second = area["second_station"] in left and second_db <= area["max_path_loss_db"] + 0.01
            if area["station"] not in left and not has_second:
                found.append(f"{area['name']}: lost with {failed}")
    if critical != {each["id"]: set(each["cuts_off"]) for each in result["critical_routers"]}:
        found.append("critical routers")
    return found
