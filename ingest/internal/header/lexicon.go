package header

// lexicon gives the words for each concept that headers are made of, folded, in
// English, French, Spanish, German, Italian, Portuguese and Dutch. A word may
// stand for several concepts: "nombre" is a count in French and a name in Spanish.
//
//nolint:misspell // these are not English words
var lexicon = map[string]string{
	// A word that the lexicon lacks has this concept, so that "source_kiosk_id" can be matched.
	"unknown": "?",

	// Any header may have these.
	"of": "of de is",
	"measure": "deg degrees degres grados grad decimal dd wgs84 epsg4326 4326 2d kg kgs lb lbs m3 cbm pcs stk hhmm " +
		"hhmmss yn yesno optional required",

	"id":     "id ident identifier identifiant identificador identificativo kennung uid uuid",
	"code":   "code codigo codice cod kod kurzel ref reference referencia referenz riferimento referentie key",
	"number": "number no nr n num numero nummer nro",
	"name":   "name nom nombre nome naam bezeichnung denominacion denominazione designacao",
	"label": "label title libelle titre titulo description descripcion descrizione descricao beschreibung " +
		"omschrijving",
	"address": "address adresse direccion indirizzo morada endereco adres anschrift",
	"station": "station stations estacion estacao stazione stationen",
	"site": `site sites store shop warehouse depot branch facility outlet magasin entrepot boutique tienda almacen
		sitio sucursal
		filiale filial lager sito sede negozio magazzino deposito loja armazem winkel magazijn vestiging filiaal`,
	"place": "location place lieu lugar ubicacion standort ort luogo local locatie localisation localizacion " +
		"localizacao ubicazione",
	"lat": "lat latitude latitud latitudine breite breitengrad breedte breedtegraad",
	"lon": "lon lng long longitude longitud longitudine lange laenge langengrad laengengrad lengte lengtegraad",
	"x":   "x",
	"y":   "y",
	"position": "position posicion posizione posicao positie coordinates coordinate coord coords coordonnees " +
		"coordenadas koordinaten koordinate coordinaten pos",
	"geo":      "geo gps geographic geographiques geographique geograficas geografische geografiche point punto ponto",
	"geometry": "geometry geom geometrie geometria wkt shape",

	"bikes": "bikes bicycles cycles velos bicis bicicletas bicicletes fahrrader fahrraeder rader raeder leihrader " +
		"biciclette bici fietsen",
	"bike": "bike bicycle cycle velo bicicleta fahrrad rad fiets",
	"dock": `dock docks docking slot slots stand stands rack racks space spaces place places boxes locks spots bornette
		bornettes bornes
		emplacement emplacements accroches attaches anclajes ancoratges bases espacios huecos plazas puestos puertos
		candados
		stellplatze stellplaetze platze plaetze stander posti stalli colonnine docas vagas lugares plaatsen plekken
		rekken`,
	"available": "available avail avl availability dispo dispos disponible disponibles verfugbar verfugbare " +
		"verfuegbar verfuegbare disponibili disponiveis beschikbaar beschikbare",
	"free": "free empty vacant libre libres vides vacios lliures frei freie leere liberi libere vuoti livres " +
		"vazias vrij vrije lege",
	"present": "current present docked parked now actuel actuels actuelle actual actuales aktuell aktuelle " +
		"vorhanden vorhandene presenti attuale atual aanwezig aanwezige huidig huidige",
	"occupied": "occupied occupes occupees ocupados ocupadas belegt belegte occupati bezet bezette",
	"count":    "count counts cnt number num nb nbr nbre n no qty nombre numero cantidad anzahl anz quantidade aantal",
	"total":    "total totals tot totale totales totali totaux totais gesamt insgesamt totaal",
	"capacity": "capacity capacite capacidad capacitat kapazitat kapazitaet capacita capacidade capaciteit",
	"broken": `broken disabled damaged defective faulty casses defectueux endommages panne hs averiadas rotas danadas
		defekt defekte
		guaste rotte avariadas danificadas kapot kapotte defect defecte`,
	"mechanical": "mechanical classic standard regular manual mecanique mecaniques classiques mecanicas normales " +
		"convencionais mechanische meccaniche muscolari gewone",
	"electric": "electric electrical e ebike ebikes elec electrique electriques electricas eletricas elektrische " +
		"elettriche pedelecs",
	"vehicles": "vehicles vehicle vehicules vehicule vehiculos vehiculo fahrzeuge fahrzeug veicoli veicolo " +
		"veiculos veiculo voertuigen voertuig",
	"allowed": "allowed permitted autorises permitidos erlaubte ammessi toegestane types type",

	"target": "target desired ideal goal cible objectif objetivo ziel soll obiettivo alvo meta doel streef",
	"min":    "min minimum mini minimo minima minimal mindest",
	"max":    "max maximum maxi maximo maxima maximal massimo massima hochst",
	"level": "level stock inventory niveau nivel bestand livello scorta giacenza estoque voorraad existencias " +
		"inventario",
	"priority": "priority prio priorite prioridad prioritat prioritaet priorita prioridade prioriteit",
	"active": `active activate enabled operative operational inservice actif fonctionnement enservice activo activa
		operativa enservicio
		aktiv inbetrieb attivo attiva inservizio ativo ativa actief inbedrijf`,
	"status": "status state statut etat estado estatus estat zustand stato situacao toestand",
	"opens": "opens open opening ouverture ouvre ouvert apertura abre abierta offnet oeffnet offnung offnungszeit " +
		"geoffnet apre abertura opent openingstijd",
	"closes": "closes close closing closed fermeture ferme cierre cierra schliesst schliessung schliesszeit " +
		"chiusura chiude fecho fecha fechamento sluit sluiting sluitingstijd",
	"hours":   "hours horaires horario horarios offnungszeiten oeffnungszeiten orari orario openingstijden",
	"time":    "time datetime date heure hora fecha zeit uhrzeit datum ora data tijd temps tiempo tempo at",
	"service": "service handling dwell unloading servicio servizio servico",
	"minutes": "minutes minute min mins minutos minuten minuti",
	"seconds": "seconds second s sec secs secondes segundos sekunden secondi seconden",
	"meters":  "meters metres meter m metros metri",
	"km":      "km kilometers kilometres kilometer kilometros chilometri",
	"miles":   "miles mi",
	"span":    "duration travel driving drive duree duracion dauer fahrzeit durata duracao duur reistijd",
	"length":  "distance dist length distancia entfernung distanz strecke distanza afstand",

	"request": `request req order transfer shipment demande commande transfert solicitud pedido orden traslado auftrag
		auftrags anfrage bestellung bestell
		richiesta ordine trasferimento solicitacao encomenda aanvraag opdracht bestelling verzoek`,
	"from": "from origin source sender origine depart provenance expediteur desde origen von quelle herkunft " +
		"absender partenza origem herkomst",
	"to": "to destination dest receiver recipient vers arrivee destinataire hacia destino nach ziel empfanger " +
		"destinazione para naar bestemming",
	"pickup": "pickup collect collection enlevement collecte ramassage retrait recogida recoger abholung abholen " +
		"abhol ritiro recolha coleta ophalen afhalen ophaal",
	"deliver": "deliver delivery dropoff livraison livrer entrega entregar lieferung liefern liefer zustellung " +
		"consegna levering leveren aflevering bezorgen",
	"after": "after earliest from start apres debut tot partir desde despues inicio ab nach von fruhestens " +
		"frueheste fruheste dopo dalle inizio apos depois na vanaf",
	"before": "before latest by until end due deadline avant fin tard limite antes hasta bis vor spatestens " +
		"spateste prima entro fine ate fim voor tot uiterlijk",
	"window": "window tw creneau ventana fenster finestra janela venster",
	"quantity": `quantity qty quantite qte cantidad cant menge anzahl stuck stuckzahl quantita qta quantidade qtd qtde
		aantal hoeveelheid`,
	"units": "units amount count pieces unites unidades einheiten unita eenheden stuks",
	"unit":  "unit each per unitaire unitario stuck einzel stuk",
	"item": "item sku product article material part produit articulo producto artikel produkt articolo prodotto " +
		"artigo produto",
	"split": "split splittable divisible fractionnable dividir teilbar teilen divisibile frazionabile divisivel " +
		"splitsen splitsbaar deelbaar",
	"size":   "size taille encombrement tamano grosse groesse dimensione ingombro tamanho grootte",
	"weight": "weight poids peso gewicht",
	"volume": "volume volumen",
	"onhand": "onhand hand instock ist lager",

	// Rarer words for a site and an item, which count only where the usual ones are absent.
	"facility": "plant werk clinic hospital pharmacy phc hub dc centre center centro showroom restaurant",
	"goods":    "medicine medication drug ingredient commodity goods variant",
	"barcode":  "barcode ean upc gtin",
	"postcode": "zip zipcode postcode postalcode plz",
	"customer": "customer client stop visit job task kunde cliente klant",
	"document": "document doc voucher beleg documento",

	"wanted":      "ordered requested required needed demand demanded bestellt demandee commandee solicitada pedida",
	"outstanding": "outstanding remaining open pending unshipped unfulfilled offen offene rest restante pendiente",
	"shipped":     "shipped fulfilled dispatched sent transferred issued versandt expediee enviada",
	"arrived":     "delivered received geliefert gelieferte livree recue entregada recibida",
	"ship":        "ship shipping shipment dispatch despatch versand warenausgang expedition envio spedizione verzend",
	"planned":     "scheduled schedule planned plan run expected geplant geplantes prevue prevista programada gepland",
	"load":        "load loads cube parcels packages boxes cartons cases crates colis pakete bultos colli",
	"uom":         "uom um udm einheit mengeneinheit unite unidad unidade eenheid",
	"day":         "day days weekday weekdays jour jours dia dias tag tage giorno giorni dag dagen",

	"balance":   "balance bal closing ending physical soh saldo",
	"committed": "committed reserved allocated reserve reservee reservado reservada reserviert riservato gereserveerd",
	"transit":   "intransit transit incoming inbound transito unterwegs onderweg",
	"reorder":   "reorder replenishment replenish restock",
	"threshold": "point threshold seuil",
	"safety":    "safety buffer securite seguridad sicherheits seguranca veiligheids",
	"lot":       "lot lots batch serial charge chargen lote lotto partij serie",
	"bin":       "bin shelf aisle package lagerplatz",
	"expiry":    "expiry expiration expires bestbefore mhd peremption caducidad validade",
}
