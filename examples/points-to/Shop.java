// The program that facts/ describes. An object is named after its class and the line of its `new`.
class Shop {
    public static void main(String[] args) {
        Queue outbox = new Queue();
        Queue retries = new Queue();
        Sender mail = new MailSender();
        Sender sms = new SmsSender();
        Order order = new Order();
        order.sender = mail;
        outbox.put(order);
        retries.put(sms);
        Object next = outbox.take();
        Order due = (Order) next;
        due.ship();
    }
}

class Queue {
    Object head;
    void put(Object item) { this.head = item; }
    Object take() { Object item = this.head; return item; }
}

class Order {
    Sender sender;
    void ship() {
        Sender via = this.sender;
        Receipt receipt = new Receipt();
        via.send(receipt);
    }
    void cancel() { Receipt refund = new Receipt(); }
}

class Receipt {}

abstract class Sender {
    Receipt last;
    abstract void send(Receipt receipt);
    void log(Receipt entry) { this.last = entry; }
}

class MailSender extends Sender {
    void send(Receipt receipt) { this.log(receipt); }
}

class SmsSender extends Sender {
    void send(Receipt receipt) { this.log(receipt); }
}
