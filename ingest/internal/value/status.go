package value

import "strings"

// State is what a request's status means for planning. The values are those of the statuses setting.
type State string

// The states of a request.
const (
	Unknown   State = ""
	Open      State = "open"
	Hold      State = "hold"
	Done      State = "done" // it has left its origin
	Cancelled State = "cancelled"
	// Partial is open, with some of the quantity gone already.
	Partial State = "partial"
)

//nolint:misspell // these are not English words
var states = map[State]Words{
	Open: NewWords(`open new pending active ok confirmed approved released ready requested todo planned scheduled
		waiting updated created submitted accepted assigned allocated reserved available partiallyavailable
		picking picked packed staged processing readytoship toship todeliver todeliverandbill awaitingshipment
		pendingfulfillment pendingfulfilment unfulfilled unshipped notshipped notstarted notdelivered undelivered
		backorder backordered openorder waitingavailability waitinganothermove waitinganotheroperation
		ouvert ouverte nouveau nouvelle enattente confirme confirmee valide validee afaire pret prete disponible
		abierto abierta nuevo nueva pendiente confirmado confirmada activo activa listo preparado enespera
		offen neu bestatigt freigegeben aktiv bereit verfugbar wartend
		aperto aperta nuovo nuova inattesa confermato confermata pronto
		aberto aberta novo nova pendente nieuw bevestigd actief gereed vrijgegeven`),
	Partial: NewWords(`partial partiallyfulfilled pendingreceiptpartiallyfulfilled pendingbillingpartiallyfulfilled
		partiallyshipped partiallydelivered partlydelivered partiallyreceived partiallyordered partiallytransferred
		teilgeliefert partiel parcial parziale`),
	Hold: NewWords(`hold onhold draft blocked credithold stopped suspended paused pendingapproval awaitingapproval
		pendingsupervisorapproval toapprove unapproved inreview
		brouillon bloque bloquee borrador bloqueado entwurf gesperrt bozza bloccato rascunho concept geblokkeerd`),
	Done: NewWords(`done delivered completed complete closed fulfilled received shipped intransit transferred issued
		pendingreceipt dispatched despatched sent enroute outfordelivery invoiced billed pendingbilling tobill posted
		livre livree termine terminee fait expedie expediee entransit recu
		entregado entregada completado completada cerrado cerrada hecho enviado entransito recibido
		geliefert erledigt abgeschlossen versandt versendet unterwegs
		consegnato consegnata completato completata evaso spedito intransito
		entregue concluido concluida emtransito recebido geleverd afgerond voltooid verzonden onderweg`),
	Cancelled: NewWords(`cancelled canceled cancel cancellation withdrawn void voided deleted rejected declined
		annule annulee supprime supprimee cancelado cancelada anulado anulada
		storniert storno abgesagt annulliert abgebrochen annullato annullata cancellato cancellata
		geannuleerd vervallen ingetrokken`),
}

// RequestState reads a request's status. NetSuite puts the kind of order before it, with a colon.
func RequestState(text string) State {
	folded := Fold(text[strings.LastIndexByte(text, ':')+1:])
	for state, words := range states {
		if words[folded] {
			return state
		}
	}
	return Unknown
}

// priorities has the words for the priorities from 1 up.
var priorities = []Words{
	NewWords(`low lowest minor noturgent basse faible baja niedrig bassa baixa laag`),
	NewWords(`normal medium med standard regular routine moderate normale moyenne media mittel normaal gemiddeld`),
	NewWords(`high important major haute elevee alta hoch hoog`),
	NewWords(`urgent rush express expedite expedited asap veryhigh urgente dringend eilig spoed`),
	NewWords(`critical emergency highest veryurgent immediate critique critica kritisch kritiek`),
}

// PriorityWord reads a priority from "low", which is 1, to "critical", which is 5.
func PriorityWord(text string) (int64, bool) {
	if text == "" || text[0] <= '9' {
		return 0, false
	}
	folded := Fold(text)
	for i, words := range priorities {
		if words[folded] {
			return int64(i + 1), true
		}
	}
	return 0, false
}
