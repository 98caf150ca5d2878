package formats

import "testing"

const seems = "f: the file seems to be "

var foreignQuirks = []quirk{
	{name: "Pajek", file: "% ring\n*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2", err: seems + "a Pajek network"},
	{name: "UCINET", file: "DL n=2\nformat = edgelist1\ndata:\n1 2", err: seems + "UCINET"},
	{name: "TGF", file: "1 hill\n2 farm\n#\n1 2", err: seems + "in the Trivial Graph Format"},
	{name: "CNML", file: `<cnml version="0.1"><network/></cnml>`, err: "f:1: the file seems to be CNML"},
	{name: "the ONE's contacts", file: "0 CONN 1 2 up\n4.5 CONN 1 2 down", err: seems + "a trace of contacts"},
	{name: "the ONE's messages", file: "10.5\tC\tM1\tp1\tp2\t500", err: seems + "the ONE's list of messages"},
	{name: "the ONE's movement", file: "0.0 100.0 0.0 500.0 0.0 500.0\n0 0 10 10\n0 1 20 20", err: seems + "the ONE's movement"},
	{name: "waypoints in whole numbers", file: "0 0 0 10 50 0\n0 10 10 10 60 10", err: seems + "a movement trace"},
	{name: "waypoints in unequal rows", file: "5 0 0 10 50 0\n0 10 10 10 60 10 20 60 60", err: seems + "a movement trace"},
	{name: "static nodes", file: "0 10 10\n0 20 20", err: seems + "a movement trace"},
	{name: "waypoints with heights", file: "#3D\n0 1.5 2 3\n0 2.5 2 3", err: seems + "a movement trace"},
	{name: "contacts in a table", file: "node1,node2,start,end\n1,2,0,10", err: "f:1: the file seems to be a trace of contacts"},
	{name: "contacts with durations", file: "from,to,Start (s),duration\n1,2,0,10", err: "f:1: the file seems to be a trace of contacts"},
	{name: "outages", file: "node,from,to\nhill,2026-01-01 10:00,2026-01-01 11:00", err: seems + "a log"},
	{name: "outages in seconds", file: "node,start,end\na,1,2\nb,3,4\na,5,6", err: seems + "a list of nodes"},
	{name: "nodes of Gephi", file: "Id,Label\nn1,Hill\nn2,Farm", err: `f:1: the header "Id,Label" seems to be that of a list of nodes`},
	{name: "nodes under a title", file: "Sites,north\nname,lat,lon\na,1,2", err: `f:2: the header "name,lat,lon" seems`},
	{name: "one column of nodes", file: "id\na\nb", err: "f:1: the file seems to be a list of nodes"},
	{name: "nodes without a header", file: "n1,router\nn2,router\nn3,switch", err: seems + "a list of nodes"},
	{name: "nodes with positions", file: "hill 52.1 13.4\nfarm 52.2 13.5", err: seems + "a list of nodes"},
	{name: "numbered nodes with positions", file: "1 10 20\n2 30 40\n3 1 5", err: seems + "a list of nodes"},
	{name: "positions", file: "52.1,13.4\n52.2,13.5", err: seems + "a table of measurements or positions"},
	{name: "adjacency list", file: "a,b,c\nb,c\nc", err: "f:1: the file seems to be an adjacency list"},
	{name: "adjacency list of several lines", file: "0 2\n1 {}\n2 {}\n1 0\n2 0", err: "f: the format is not recognised"},
	{name: "size above the links", file: "3 4\n1 2\n2 3\n3 1\n1 2", err: "f:1: the first line seems to give the numbers"},

	{name: "star from node 0", file: "0 1 5\n0 2 7", want: "0 1 2 | 0-1{column3=5} 0-2{column3=7}", says: "only attributes"},
	{name: "star into a hub", file: "a station\nb station\nc station", want: "a station b c | a-station b-station c-station"},
	{name: "triangle like a size", file: "3 2\n1 2\n1 3", want: "3 2 1 | 3-2 1-2 1-3"},
	{name: "names with points", file: "1.1 1.2\n1.2 2.1", want: "1.1 1.2 2.1 | 1.1-1.2 1.2-2.1"},
	{name: "two pieces", file: "a b\nb c\nc a\nd e", want: "a b c d e | a-b b-c c-a d-e"},
	{name: "names like times", file: "source,target\n10:01,10:02", want: "10:01 10:02 | 10:01-10:02"},
	{name: "a path and a pair", file: "a,b\nb,c\nx,y", want: "a b c x y | a-b b-c x-y"},
	{name: "start and end", file: "start,end\na,b\nb,c", want: "a b c | a-b b-c"},
	{name: "pairs under a header", file: "from,to\na,b\nc,d\ne,f", want: "a b c d e f | a-b c-d e-f"},
}

func TestOnlyEdgeListsAreReadAsSuch(t *testing.T) { checkQuirks(t, "csv", foreignQuirks) }
