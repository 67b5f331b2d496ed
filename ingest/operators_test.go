package ingest

import "testing"

// The files here are made up, in the shapes that operators and portals publish.
func TestOperatorsNeedNoMapping(t *testing.T) {
	const (
		full   = "7 Quay {45.5 4.8} bikes=3 cap=12 docks=8"
		noCap  = "7 Quay {45.5 4.8} bikes=3 docks=8"
		noFree = "7 Quay {45.5 4.8} bikes=3 cap=12"
		out    = " out=true"
	)
	check(t, []example{
		{
			name: "JCDecaux 1",
			want: full + out,
			file: `[{"number":7,"contract_name":"x","name":"Quay","address":"1 Road","position":{"lat":45.5,"lng":4.8},
				"banking":true,
			"bike_stands":12,"available_bike_stands":8,"available_bikes":3,"status":"CLOSED",
			"last_update":1700000000000}]`,
		},
		{
			name: "JCDecaux 3",
			want: full,
			file: `[{"number":7,"name":"Quay","position":{"latitude":45.5,"longitude":4.8},"status":"OPEN",
				"connected":true,"shape":null,
			"totalStands":{"availabilities":{"bikes":3,"stands":8,"mechanicalBikes":2,"electricalBikes":1},
			"capacity":12},
			"mainStands":{"availabilities":{"bikes":2,"stands":7},"capacity":10},"overflowStands":null}]`,
		},
		{
			name: "CityBikes",
			want: full,
			file: `{"network":{"id":"net","name":"Net","location":{"latitude":45,"longitude":4,"city":"X"},
				"company":["A"],"stations":[
			{"id":"7","name":"Quay","latitude":45.5,"longitude":4.8,"timestamp":"2025-01-01T10:00:00.123456Z",
			"free_bikes":3,"empty_slots":8,
			"extra":{"uid":"99","number":"98","slots":12,"ebikes":1,"normal_bikes":2,"renting":1,"returning":1,
			"address":"Road"}}]}}`,
		},
		{
			name:  "Nextbike JSON",
			want:  full,
			warns: []string{"8 is a loose bike"},
			file: `{"countries":[{"lat":45,"lng":4,"name":"Net","available_bikes":4,"cities":[
			{"uid":1,"lat":45,"lng":4,"name":"Town","available_bikes":4,"num_places":2,"places":[
			{"uid":7,"lat":45.5,"lng":4.8,"bike":false,"name":"Quay","address":null,"spot":true,"number":4001,
			"booked_bikes":1,"bikes":3,"bikes_available_to_rent":2,
			"bike_racks":12,"free_racks":8,"special_racks":0,"free_special_racks":0,"maintenance":false,
			"bike_list":[{"number":"1","active":true,"state":"ok"}],"bike_numbers":["1"],"bike_types":{"15":3}},
			{"uid":8,"lat":45.6,"lng":4.8,"bike":true,"name":"BIKE 2","number":0,"bikes":1,"bike_racks":0,
			"free_racks":0}]}]}]}`,
		},
		{
			name: "Nextbike XML",
			want: full,
			file: `<markers><country lat="45" lng="4" name="Net">
				<city uid="1" lat="45" lng="4" name="Town" available_bikes="3">
			<place uid="7" lat="45.5" lng="4.8" name="Quay" spot="1" number="4001"
			bikes="3" bike_racks="12" free_racks="8">
			<bike number="1" active="1"/><bike number="2" active="1"/></place>
			</city></country></markers>`,
		},
		{
			name: "TfL JSON",
			want: full + out,
			file: `[{"$type":"Place","id":"7","url":"/7","commonName":"Quay","placeType":"BikePoint",
				"additionalProperties":[
			{"category":"Description","key":"TerminalName","value":"001023"},{"key":"Installed","value":"true"},
			{"key":"Locked","value":"true"},{"key":"NbBikes","value":"3"},
			{"key":"NbEmptyDocks","value":"8"},{"key":"NbDocks","value":"12"},{"key":"NbStandardBikes","value":"2"},
			{"key":"NbEBikes","value":"1"}],"children":[],"lat":45.5,"lon":4.8}]`,
		},
		{
			name: "TfL XML",
			want: full,
			file: `<?xml version="1.0" encoding="utf-8"?><stations lastUpdate="1700000000000" version="2.0"><station>
				<id>7</id><name>Quay</name>
			<terminalName>001023</terminalName><lat>45.5</lat><long>4.8</long><installed>true</installed>
			<locked>false</locked><removalDate/>
			<nbBikes>3</nbBikes><nbEBikes>1</nbEBikes><nbEmptyDocks>8</nbEmptyDocks><nbDocks>12</nbDocks></station>
			</stations>`,
		},
		{
			name: "BiciMAD",
			want: full,
			file: `{"code":"00","description":"ok","data":[{"id":7,"name":"Quay","light":0,"number":"1a",
				"address":"Calle","activate":1,"no_available":0,
			"total_bases":12,"dock_bikes":3,"free_bases":8,"reservations_count":0,"geometry":{"type":"Point",
			"coordinates":[4.8,45.5]}}]}`,
		},
		{
			name: "Valenbisi CSV",
			want: full,
			file: "Direccion;Numero;Activo;Bicis_disponibles;Espacios_libres;Espacios_totales;" +
				"ticket;fecha_actualizacion;geo_shape;geo_point_2d\n" +
				`Quay;7;T;3;8;12;F;22/11/2024 12:16:47;"{""coordinates"": [4.8, 45.5], ""type"": ""Point""}";45.5, 4.8`,
		},
		{
			name: "Valenbisi JSON",
			want: full + out,
			file: `{"total_count":1,"results":[{"address":"Quay","number":7,"open":"F","available":3,"free":8,
				"total":12,"ticket":"T",
			"geo_shape":{"type":"Feature","geometry":{"coordinates":[4.8,45.5],"type":"Point"},"properties":{}},
			"geo_point_2d":{"lon":4.8,"lat":45.5}}]}`,
		},
		{
			name: "Opendatasoft 1",
			want: full,
			file: `{"nhits":1,"parameters":{"rows":10},"records":[{"datasetid":"x","recordid":"ab",
				"fields":{"stationcode":"7","name":"Quay","ebike":1,"mechanical":2,
			"capacity":12,"numbikesavailable":3,"numdocksavailable":8,"is_installed":"OUI","is_renting":"OUI",
			"is_returning":"NON","coordonnees_geo":[45.5,4.8]},
			"geometry":{"type":"Point","coordinates":[4.8,45.5]}}]}`,
		},
		{
			name: "Rennes",
			want: full,
			file: "Station (ID);Station (nom);Etat;Coordonnées;Emplacements actuels;Emplacements disponibles;Vélos " +
				"disponibles\n7;Quay;En fonctionnement;45.5,4.8;12;8;3",
		},
		{
			name: "Lille",
			want: noCap + out,
			file: "libelle;nom;commune;etat;type;nbPlacesDispo;nbVelosDispo;etatConnexion;localisation\n" +
				"7;Quay;X;HORS SERVICE;AVEC TPE;8;3;CONNECTÉ;45.5, 4.8",
		},
		{name: "Bordeaux", want: "7 Quay {45.5 4.8} bikes=9 docks=2", warns: []string{"read as free docks"},
			file: "Geo Point;gid;ident;type;nom;etat;nbplaces;nbvelos;nbelec\n45.5, 4.8;1;7;VLS;Quay;CONNECTEE;2;9;4"},
		{
			name: "Dublin",
			want: full,
			file: "STATION ID,TIME,LAST UPDATED,NAME,BIKE STANDS,AVAILABLE BIKE STANDS,AVAILABLE " +
				"BIKES,STATUS,ADDRESS,LATITUDE,LONGITUDE\n" +
				"7,2021-01-01 10:00:02,2021-01-01 09:58:00,Quay,12,8,3,Open,Road,45.5,4.8",
		},
		{
			name: "Socrata",
			want: full,
			file: "ID,Station Name,Address,Total Docks,Docks in Service,Available Docks,Available Bikes,Percent " +
				"Full,Status,Location\n" +
				"7,Quay,Road,12,11,8,3,25,In Service,POINT (4.8 45.5)",
		},
		{
			name: "GeoJSON",
			want: full,
			file: `{"type":"FeatureCollection","features":[{"type":"Feature","id":1,
				"geometry":{"coordinates":[4.8,45.5,12],"type":"Point"},
			"properties":{"OBJECTID":1,"kioskId":7,"name":"Quay","totalDocks":12,"docksAvailable":8,"bikesAvailable":3,
			"classicBikesAvailable":2,"bikes":[{"dockNumber":1,"isAvailable":true}]}}]}`,
		},
		{
			name: "ArcGIS",
			want: noCap,
			file: `{"fields":[{"name":"NAME","type":"string"}],"features":[{"attributes":{"STATION_ID":"7",
				"NAME":"Quay","NUM_BIKES_AVAILABLE":3,"NUM_DOCKS_AVAILABLE":8},"geometry":{"x":4.8,"y":45.5}}]}`,
		},
		{
			name: "smart data models",
			want: full,
			file: `[{"id":"7","type":"BikeHireDockingStation","name":{"type":"Text","value":"Quay"},
				"availableBikeNumber":{"type":"Number","value":3},
			"freeSlotNumber":{"type":"Number","value":8},"totalSlotNumber":{"value":12},"location":{"type":"geo:json",
			"value":{"type":"Point","coordinates":[4.8,45.5]}}}]`,
		},
		{
			name: "KML",
			want: noFree,
			file: `<kml xmlns="x"><Document><name>All</name><Placemark><name>Quay</name><ExtendedData><SchemaData>
				<SimpleData name="id">7</SimpleData>
			<SimpleData name="bikes">3</SimpleData><SimpleData name="capacity">12</SimpleData></SchemaData>
			</ExtendedData><Point><coordinates>4.8,45.5,0</coordinates></Point></Placemark><Placemark/></Document>
			</kml>`,
		},
		{
			name: "OpenTripPlanner",
			want: noCap,
			file: `{"stations":[{"id":"7","name":"Quay","x":4.8,"y":45.5,"bikesAvailable":3,"spacesAvailable":8,
				"state":"Station on","networks":["a"]}]}`,
		},
		{
			name: "Zaragoza",
			want: noCap,
			file: `{"result":[{"id":"7","title":"Quay","estado":"OPN","bicisDisponibles":3,"anclajesDisponibles":8,
				"description":null,"geometry":{"type":"Point","coordinates":[4.8,45.5]}}]}`,
		},
		{name: "YouBike 1", want: full, file: "sno,sna,tot,sbi,sarea,lat,lng,bemp,act\n7,Quay,12,3,X,45.5,4.8,8,1"},
		{
			name: "YouBike 2",
			want: full,
			file: "sno,sna,snaen,Quantity,available_rent_bikes,latitude,longitude,available_return_bikes\n" +
				"7,Quay,Q,12,3,45.5,4.8,8",
		},
		{
			name: "Vienna",
			want: full,
			file: "<stations><station><id>7</id><internal_id>9</internal_id><name>Quay</name>" +
				"<boxes>12</boxes><free_boxes>8</free_boxes><free_bikes>3</free_bikes>" +
				"<status>aktiv</status><latitude>45.5</latitude><longitude>4.8</longitude></station></stations>",
		},
		{
			name: "German",
			want: full,
			file: "Stationsnummer;Stationsname;Breitengrad;Längengrad;Verfügbare Räder;Kapazität;Freie Stellplätze\n" +
				"7;Quay;45,5;4,8;3;12;8",
		},
		{
			name: "Italian",
			want: full,
			file: "Codice stazione;Nome;LAT_Y_4326;LONG_X_4326;Bici disponibili;Posti totali;Stalli liberi\n" +
				"7;Quay;45,5;4,8;3;12;8",
		},
		{
			name: "Portuguese",
			want: full,
			file: "Código;Nome da estação;Latitude;Longitude;Nº de bicicletas;Capacidade;Docas livres\n" +
				"7;Quay;45,5;4,8;3;12;8",
		},
		{
			name: "Dutch",
			want: full,
			file: "Nummer;Naam;Breedtegraad;Lengtegraad;Aantal fietsen;Capaciteit;Vrije plaatsen\n" +
				"7;Quay;45,5;4,8;3;12;8",
		},
		{
			name: "Spanish",
			want: full,
			file: "Estación;Nombre;Latitud;Longitud;Bicicletas disponibles;Total anclajes;Anclajes libres\n" +
				"7;Quay;45,5;4,8;3;12;8",
		},
		{
			name: "types without a total",
			want: noFree,
			file: "id,name,lat,lon,mechanical bikes,e-bikes,capacity\n7,Quay,45.5,4.8,2,1,12",
		},
		{
			name: "docks beside free docks",
			want: full,
			file: "id,name,lat,lon,bikes,docks,free docks\n7,Quay,45.5,4.8,3,12,8",
		},
		{
			name:  "bare coordinates array",
			want:  noFree,
			warns: []string{"latitude, then longitude"},
			file:  `[{"id":7,"name":"Quay","coordinates":[45.5,4.8],"bikes":3,"capacity":12}]`,
		},
	})
}

func TestTransferHeadersInOtherLanguages(t *testing.T) {
	const want = "R1 to=B before=05:00 (A 3 Cups)"
	var examples []example
	for _, header := range []string{
		"Order No.;Ship From;Ship To;Qty;SKU;Deliver by",
		"Request ID;Pickup from;Deliver to;Quantity (pallets);Item;Deadline",
		"N° de commande;Origine;Destination;Quantité;Article;Livraison avant",
		"Pedido;Origen;Destino;Cantidad;Artículo;Entregar antes de",
		"Auftragsnummer;Von;Nach;Menge;Artikel;Lieferung bis",
		"Ordine;Da;A;Quantità;Articolo;Consegna entro",
		"Pedido;De;Para;Quantidade;Produto;Entrega até",
		"Opdracht;Van;Naar;Aantal;Artikel;Levering voor",
	} {
		examples = append(examples, example{name: header, file: header + "\nR1;A;B;3;Cups;05:00\n", want: want})
	}
	check(t, examples)
}

func TestGBFS(t *testing.T) {
	const information = `{"last_updated":1700000000,"ttl":5,"data":{"stations":[
		{"station_id":18620087011346831181,"id":5,"name":"Quay","short_name":"1.10","lat":45.5,"lon":4.8,
		"capacity":12},{"station_id":"007","name":"Hill","lat":45.6,"lon":4.8}]}}`
	status := func(stations string) string { return `{"ttl":5,"data":{"stations":[` + stations + `]}}` }
	check(t, []example{
		{name: "1.0 flags, long ids and added keys", before: []string{information},
			file: status(
				`{"station_id":"18620087011346831181","num_bikes_available":3,"numBikesAvailable":9,
					"num_bikes_available_types":[{"mechanical":1},{"ebike":2}],
				"num_bikes_disabled":1,"num_docks_available":8,"is_installed":1,"is_renting":0,"is_returning":1},
				{"station_id":"007","num_bikes_available":0,"num_docks_available":5,"is_installed":0,"is_renting":1,
				"is_returning":1},
				{"station_id":"7","num_bikes_available":1,"num_docks_available":1}`,
			),
			want: "18620087011346831181 Quay {45.5 4.8} bikes=3 cap=12 docks=8 broken=1 not_renting=true; " +
				"007 Hill {45.6 4.8} bikes=0 docks=5 out=true",
			warns: []string{"row 3: station 7 is left out: it has counts but no position"}},
		{
			name: "3.0",
			before: []string{
				status(
					`{"station_id":"a","num_vehicles_available":6,"num_vehicles_disabled":0,"num_docks_available":0,
						"is_installed":true,"is_renting":false,"is_returning":false}`,
				),
			},
			file: status(
				`{"station_id":"a","name":[{"text":"Mairie","language":"fr"},{"text":"Town hall","language":"en"}],
					"lat":45.5,"lon":4.8,"capacity":5,
				"station_area":{"type":"MultiPolygon","coordinates":[[[[4.8,45.5],[4.9,45.5],[4.8,45.6]]]]}}`,
			),
			want:  "a Mairie {45.5 4.8} bikes=6 cap=5 docks=0 broken=0 out=true",
			warns: []string{"6 bikes, above its capacity of 5"},
		},
		{name: "no stations", file: status(""), refusal: []string{"the snapshot is empty"}},
		{
			name:    "positions alone",
			file:    information,
			refusal: []string{"counts of bikes are missing", "station_status.json"},
		},
		{
			name:    "counts alone",
			file:    status(`{"station_id":"1","num_bikes_available":1}`),
			refusal: []string{"positions are missing", "station_information.json"},
		},
		{
			name:    "two systems",
			before:  []string{information},
			file:    status(`{"station_id":"1","num_bikes_available":1}`),
			refusal: []string{"no station id in common"},
		},
		{
			name: "loose bikes are no sites",
			file: `{"ttl":0,"data":{"bikes":[{"bike_id":"1","station_id":"2","lat":1,"lon":2}]}}`,
		},
		{name: "the discovery file", file: discovery2},
		{name: "vehicle types", file: `{"ttl":0,"data":{"vehicle_types":[{"vehicle_type_id":"1","name":"Bike"}]}}`},
	})
}
